"""An explorer's states, worked out beforehand so that a page without a kernel can replay them."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ....core import checks
from ....core.checks import InputError
from ....report.markup import Html
from ....report.progress import Progress
from ..contract.view import Vary
from ..views.controls import DrawnSlider
from ..views.scales import P_VALUE

MAX_STATES = 2500
_STEPS = {1: 130, 2: 22}  # by the number of sliders
_NUMBER = re.compile(r"(?<![\w.,])[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?%?")


@dataclass(frozen=True)
class Track:
    """One slider's recorded steps, in rising order."""

    label: str
    values: tuple[float, ...]
    texts: tuple[str, ...]
    start: int
    falls: bool = False
    per_cent_from: float = math.inf


@dataclass(frozen=True)
class Recording:
    """``states`` holds the same parts of the page for each combination of steps, the last track running
    fastest.
    """

    title: str
    tracks: tuple[Track, ...]
    states: tuple[tuple[Html, ...], ...]
    names: tuple[str, ...] = ()  # of the tracks' sliders

    def at(self, steps: Sequence[int]) -> tuple[Html, ...]:
        index = 0
        for track, step in zip(self.tracks, steps, strict=True):
            index = index * len(track.values) + step
        return self.states[index]


def stops_in(text: str, name: str, slider: DrawnSlider) -> list[float]:
    """Those of the slider's own stops that stand in the text, since a reader will want to try them."""
    scale = slider.scale
    found = []
    for number in _NUMBER.findall(text):
        if number.endswith("%") == (scale.per_cent_from < math.inf):
            with suppress(InputError):
                value = scale.parse(name, number.replace(",", ""))
                stop = scale.stops[scale.position(value)]
                found += [stop] if math.isclose(stop, value) else []
    return found


def pvalues_in(text: str, slider: DrawnSlider) -> list[float]:
    """For a slider of p-values, every number in the text that could be one, such as a bound."""
    if slider.scale.show is not P_VALUE.show:
        return []
    numbers = (
        float(number) for number in _NUMBER.findall(text) if number.startswith("0.") and number[-1] != "%"
    )
    return [number for number in numbers if slider.scale.stops[0] <= number <= slider.scale.stops[-1]]


def _track(name: str, slider: DrawnSlider, given: Any, further: Iterable[float], most: int) -> Track:
    stops = slider.scale.stops
    if given is None:
        stride = math.ceil(len(stops) / most)
        given = [*stops[::stride], stops[-1], *further]
    elif isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"In vary, {name} has {checks.brief(given)}; give a list of numbers.", "vary")
    else:
        given = [
            checks.number(f"In vary, a value of {name}", value)
            for value in itertools.islice(given, MAX_STATES + 1)
        ]
    by_text = {slider.scale.show(value): value for value in (*given, slider.value)}
    texts = tuple(sorted(by_text, key=by_text.__getitem__))
    return Track(
        slider.label,
        tuple(by_text[text] for text in texts),
        texts,
        texts.index(slider.scale.show(slider.value)),
        slider.scale.falls,
        slider.scale.per_cent_from,
    )


def tracks_for(
    vary: Vary, sliders: Mapping[str, DrawnSlider], further: Callable[[str], Iterable[float]]
) -> dict[str, Track]:
    """Unless its values are given, a slider gets some of its stops, and the ``further`` ones by its name."""
    if not isinstance(vary, Mapping):
        vary = dict.fromkeys([vary] if isinstance(vary, str) or not isinstance(vary, Iterable) else vary)
    if len(vary) > len(_STEPS):
        raise InputError(
            f"vary names {len(vary)} sliders. Every combination is recorded, so choose one or two.", "vary"
        )
    tracks = {}
    for name, values in vary.items():
        slider = sliders[checks.choice("vary", name, sliders)]
        tracks[name] = _track(name, slider, values, further(name), _STEPS[len(vary)])
    if (count := math.prod(len(track.values) for track in tracks.values())) > MAX_STATES:
        raise InputError(
            f"That would record {count:,} states or more, and the limit is {MAX_STATES:,}. Give fewer "
            "values, "
            "or vary one slider.",
            "vary",
        )
    return tracks


def record(
    title: str,
    tracks: Mapping[str, Track],
    state_at: Callable[[dict[str, float]], tuple[Html, ...]],
    progress: Progress,
) -> Recording:
    """``state_at`` is told only of the sliders that have left their start, so that real data stay real
    there.
    """
    combinations, states = (
        list(itertools.product(*(range(len(track.values)) for track in tracks.values()))),
        [],
    )
    for done, steps in enumerate(combinations):
        if done % 10 == 0:
            progress(done / len(combinations))
        pairs = zip(tracks.items(), steps, strict=True)
        states.append(
            state_at({name: track.values[step] for (name, track), step in pairs if step != track.start})
        )
    progress(1)
    return Recording(title, tuple(tracks.values()), tuple(states), tuple(tracks))
