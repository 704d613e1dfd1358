"""An explorer on a page with no kernel: its states, worked out beforehand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from ....core import checks
from ....core.checks import InputError
from ....report.markup import Html, join, tag, unbroken
from ....report.progress import Progress
from ....report.words import plan
from ....report.words.names import subject
from ..contract.declaration import Declaration
from ..contract.view import Vary
from ..export import links, replay
from ..export.recording import Recording, pvalues_in, record, stops_in, tracks_for
from ..state.state import State
from ..views.controls import DrawnSlider
from ..views.frame import frame_of
from .charts import as_svg
from .showing import Shown, cautions, in_words, reason, shown_or_reason


def sliders_of(explorer: Declaration) -> dict[str, DrawnSlider]:
    """All that it has now, by name."""
    explorer.ui.sliders.clear()
    explorer.controls()
    explorer.more_controls()
    return dict(explorer.ui.sliders)


def sliders_in_view(explorer: Declaration) -> list[str]:
    """The names of those that its ``parts`` show."""
    parts = explorer.parts
    return [name for name in sliders_of(explorer) if "controls" in parts or name in parts]


def sliders_to_move(explorer: Declaration) -> Vary:
    """Those that its ``vary`` names. Otherwise the first, or the first two of those that ``parts`` names."""
    if explorer.vary is not None:
        return explorer.vary
    return sliders_in_view(explorer)[: 1 if "controls" in explorer.parts else 2]


def _parts(explorer: Declaration, now: Shown) -> tuple[Html, ...]:
    """The sentence first. A part that is not to show is empty."""
    view = now.view
    warning = f"{cautions(explorer, view)} {view.warning}".strip()
    scenes = now.scenes if "plot" in explorer.parts else ()
    charts = as_svg(scenes, explorer.heading, are_stacked=explorer.arrangement == "stacked")
    parts = {
        "sentence": tag(
            "p.hm-says", tag("strong.hm-warning", warning and f"{warning} "), unbroken(view.sentence)
        ),
        "plot": [tag("div.hm-picture", view.picture), charts],
        "legend": tag("div.hm-legend", now.legend, tag("p.hm-small", now.unseen) if now.unseen else None),
        "details": [view.lead, now.details],
    }
    return tuple(join(content if name in explorer.parts else None) for name, content in parts.items())


@contextmanager
def _twin_of(explorer: Declaration) -> Iterator[Declaration]:
    """A copy on a state of its own, so that neither this widget nor any linked one moves."""
    frame = frame_of(explorer)
    twin = type(explorer)(state=State(links.for_others(explorer.state.analysis)), _hidden=True)
    copy = frame_of(twin)
    try:
        copy.has_host = frame.has_host
        copy.options = frame.options
        copy.defaults = frame.defaults
        copy.is_live = False
        for name, value in frame.chosen.items():
            copy.keep(name, value)
        yield twin
    finally:
        twin.close()


def recording_of(
    explorer: Declaration,
    vary: Vary | None,
    words: str,
    progress: Progress,
    steps: Mapping[str, Sequence[float]] | None = None,
) -> Recording:
    """A slider also gets the ``steps`` for its name, and each of its stops that the ``words`` mention."""
    with _twin_of(explorer) as twin:
        store = frame_of(twin).store
        start = store.work
        sliders = sliders_of(twin)

        def state_at(values: dict[str, float]) -> tuple[Html, ...]:
            store.set(start)
            try:
                for name, value in values.items():
                    sliders[name].apply(value)
            except InputError as error:
                return _parts(twin, reason(str(error)))
            return _parts(twin, shown_or_reason(twin))

        def further(name: str) -> list[float]:
            slider = sliders[name]
            given = [checks.number(f"A step of {name}", step) for step in (steps or {}).get(name, ())]
            return [*given, *stops_in(f"{words} {sentence}", name, slider), *pvalues_in(sentence, slider)]

        sentence = in_words(explorer)
        tracks = tracks_for(sliders_to_move(twin) if vary is None else vary, sliders, further)
        return record(explorer.heading, tracks, state_at, progress)


def recorded_page(explorer: Declaration, vary: Vary | None, progress: Progress) -> str:
    store = frame_of(explorer).store
    about = subject(explorer.analysis.trials.topic) if explorer.needs_trials else ""
    standing = plan.about_one(store.outcomes, store.opened) if store.outcomes and store.opened else ""
    title = explorer.title or explorer.heading
    heading = tag("div.hm", tag("h1", title), tag("p.hm-small", ". ".join(filter(None, [about, standing]))))
    body = [
        heading if "title" in explorer.parts else None,
        replay.replay_html(recording_of(explorer, vary, "", progress)),
    ]
    return replay.page(title, body)
