"""A view's working parts: its panel, the settings chosen for it, and when it is drawn."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from ....core import checks
from ....core.analysis import Analysis
from ....core.checks import InputError
from ....report.markup import Content, join, tag
from ....report.words.glossary import explained
from ....work import choices, files
from ....work.value import Place, Views, Work
from ..browser.pacing import PACING
from ..browser.panel import Panel
from ..browser.sight import Sight
from ..state.store import Store
from ..state.traits import Announcer, Derived, derived_traits
from ..state.turn import TURN

_SILENT = (
    "The calculation is not answering, so the numbers here may be out of date. "
    "What you typed is still here to copy."
)


class Setting(Derived[Any, Any]):
    """A widget's own setting, which is saved, shared and undone.

    Parameters
    ----------
    default
        Its value until it is chosen, or a function that gives one for the analysis.
    check
        ``check(name, value)`` returns the value to keep, or raises ``InputError``.
    about_data
        Whether it names trials or lies on their scale. Its check then takes the trials too, and other
        trials reset it.
    follows_view
        Whether the function in ``default`` takes the widget in place of the analysis.
    what_if
        A function of the analysis that says whether choosing it is a what-if, which ``restore`` takes back.
    in_links
        For a default that has changed since a release: a function that gives the value for a link which
        does not name the setting. New links then always do.
    """

    is_text = False  # a link's value is taken as it is, and not as a number or a list

    def __init__(
        self,
        default: Any,
        check: Callable[..., Any],
        *,
        about_data: bool = False,
        follows_view: bool = False,
        what_if: Callable[[Analysis], bool] = lambda _: False,
        in_links: Callable[[Analysis], Any] | None = None,
    ) -> None:
        super().__init__(self._chosen_or_default, self._choose)
        self.in_links = in_links
        self.follows_view, self.what_if = follows_view, what_if
        self._fallback, self._check, self.about_data = default, check, about_data

    @property
    def is_automatic(self) -> bool:
        return callable(self._fallback)

    def usual(self, if_it_follows: Any) -> Any:
        return if_it_follows if callable(self._fallback) else self._fallback

    def _chosen_or_default(self, view: Any) -> Any:
        frame = frame_of(view)
        if self.name in frame.chosen:
            return frame.chosen[str(self.name)]
        if self.name in frame.defaults:
            return frame.defaults[str(self.name)]
        if not callable(self._fallback):
            return self._fallback
        return self._fallback(view if self.follows_view else frame.store.latest)

    def _choose(self, view: Any, value: Any) -> None:
        frame_of(view).choose(str(self.name), self.checked(view, value))

    def checked(self, view: Any, value: Any) -> Any:
        """The ``value`` as it is to be stored. An unfit one raises ``InputError``."""
        context = [frame_of(view).store.latest.trials] if self.about_data else []
        return self._check(self.name, value, *context)


class Option(Derived[Any, Any]):
    """A trait for how a program lays a widget out, such as its height. It is not saved, shared or undone.

    ``default`` and ``check`` are as for a ``Setting``.
    """

    def __init__(self, default: Any, check: Callable[[str, Any], Any]) -> None:
        super().__init__(self._given_or_default, self._give)
        self._fallback, self._check = default, check

    def usual(self, if_it_follows: Any) -> Any:
        return if_it_follows if callable(self._fallback) else self._fallback

    def _given_or_default(self, view: Any) -> Any:
        default = self._fallback(view) if callable(self._fallback) else self._fallback
        return frame_of(view).options.get(str(self.name), default)

    def _give(self, view: Any, value: Any) -> None:
        is_unset = value is None and self._fallback is None
        frame_of(view).options[str(self.name)] = None if is_unset else self._check(str(self.name), value)
        frame_of(view).refresh()


class Frame:
    """Nothing is drawn until ``start``, so that a view can first take its settings and build its parts."""

    panel: Panel
    outputs: Any  # its Outputs

    def __init__(
        self,
        view: Any,
        name: str,
        store: Store,
        render: Callable[[], Content],
        *,
        in_sight: bool,
        in_app: bool,
        host: Frame | None,
    ) -> None:
        self.view, self.name, self.store = view, name, store
        self.make_part: Callable[[str], Any] = lambda name: None  # parts are made when first needed
        self.part_names: tuple[str, ...] = ()
        self.settings = {name: t for name, t in derived_traits(view).items() if isinstance(t, Setting)}
        self.parts: dict[str, Frame] = {}  # of the explorers that this view holds, by name
        self._render, self.announcer = render, Announcer(view)
        self.sight = Sight(lambda: self.panel, self.refresh)
        self._after_drawing: Callable[[], None] | None = None
        self.host = host
        self.placeless: tuple[str, ...] = ()  # controls that are about no table or outcome
        self.owner: int = host.owner if host else store.new_owner()
        self.keeps_by_outcome = host is not None  # as a dashboard does for all of its pictures
        self.minds_place = True  # whether its controls are about the table and outcome in view
        self.file_of_link: int | None = None  # the number of the file that a link has opened
        self.has_trials_from_link = False
        self.options: dict[str, Any] = {}
        self.defaults: Mapping[str, Any] = {}  # of its settings, where the view that holds it has its own
        self.is_live = True  # not while it is drawn for a saved notebook or a recorded page
        self.is_lent = False  # a program has asked for its bqplot figures
        self.is_dragged: Callable[[], bool] = lambda: False
        self.steady: dict[str, Any] = {}  # what must not move during a drag
        self.charts = ""  # as plain SVG, in which no term is to be marked
        self._chosen: tuple[Work | None, Mapping[str, Any]] = None, {}
        self._has_started = False
        self._in_sight = in_sight
        self._in_app = in_app
        self.has_host = not in_sight  # only a dashboard starts a view out of sight
        if in_app:
            self.announcer.mute()

    @property
    def chosen(self) -> Mapping[str, Any]:
        """The view's own settings that were chosen, and no longer follow their default."""
        if self._chosen[0] is not (work := self.store.work):
            self._chosen = work, choices.chosen(work, (self.owner, self.name))
        return self._chosen[1]

    @property
    def in_app(self) -> bool:
        """Whether the view is on an app page, the only place where a link to an explorer leads anywhere."""
        return self._in_app

    def start(self) -> None:
        self._has_started = True
        self.refresh()

    def follow_drawing(self, follower: Callable[[], None] | None) -> None:
        """Have it called whenever this view or one of its parts has been drawn."""
        self._after_drawing = follower
        for part in self.parts.values():
            part.follow_drawing(follower)

    def add_part(self, name: str, part: Frame) -> None:
        self.parts[name] = part
        self.follow_drawing(self._after_drawing)

    def _named(self) -> dict[str, Frame]:
        return {**self.parts, self.name: self}

    def chosen_views(self) -> dict[str, dict[str, Any]]:
        """The settings that the user chose for this view and for each of its parts."""
        return choices.all_chosen(self.store.work, self.owner)

    def take_views(self, views: Views, *, is_strict: bool) -> None:
        """Give this view and its parts these settings. Unless ``is_strict``, unfit ones are passed over."""
        passed_over = () if is_strict else (InputError,)
        for name, settings in views.items():
            with suppress(*passed_over):
                if name != self.name:
                    self.make_part(name)
                if name in self._named():
                    self._named()[name].take_settings(settings)

    def place(self, *, in_sight: bool) -> None:
        if in_sight != self._in_sight:
            self._in_sight = in_sight
            self.refresh()

    def choose(self, name: str, checked: Any) -> None:
        self.keep(name, checked)
        self.refresh()

    def suppose(self, name: str, value: Any) -> None:
        """Choose a setting until the real data are restored, or for good where there are none."""
        checked = self.settings[name].checked(self.view, value)
        if self.store.has_what_if and not self.settings[name].what_if(self.store.latest):
            key = (self.owner, self.name)
            self.store.set(choices.choosing(self.store.work, key, name, checked, "a what-if"))
        else:
            self.choose(name, checked)

    def keep(self, name: str, checked: Any) -> None:
        """Fix a setting at a value that it shows already, so that it stops following its default."""
        setting, work = self.settings[name], self.store.work
        about: choices.About = (
            "this outcome" if self.keeps_by_outcome and work.table.is_split else "any table"
        )
        if setting.what_if(work.part.analysis):
            about = "a what-if"
        elif setting.about_data:
            about = "these trials"
        changed = choices.choosing(work, (self.owner, self.name), name, checked, about)
        self.store.set(changed, concerns_others=about == "a what-if")

    def take_settings(self, settings: Mapping[str, Any]) -> None:
        """Replace all of the view's own settings, or none of them."""
        for name in settings:
            checks.choice("A setting", name, list(self.settings))
        with self.store.transaction():
            self.store.set(choices.without(self.store.work, lambda key: key == (self.owner, self.name)))
            for name in filter(settings.__contains__, self.settings):
                setattr(self.view, name, settings[name])

    @contextmanager
    def acting(self, control: str, place: str | None) -> Iterator[None]:
        """One use of a control, whole or not at all, on the table and outcome that its panel showed."""
        with self.store.transaction():
            self.refresh()  # at the end, since a control may change what no state holds, such as a drawer
            if place is None or not self.minds_place or control in self.placeless or place == self._place():
                yield
                return
            here = self.store.work
            there = files.at(here, Place(*json.loads(place)))
            if there is None:
                raise InputError(
                    "This was not applied, because it was meant for a table that is no longer open."
                )
            self.store.set(there)
            self.panel.actions = {}
            self._render()
            yield
            self.store.set(files.after_visit(here, there, self.store.work))

    def _place(self) -> str:
        return json.dumps(self.store.work.place)

    def refresh(self) -> None:
        with TURN:
            self._refresh()

    def _refresh(self) -> None:
        if not self._has_started or self.store.puts_off(self.refresh):
            return
        # The panel in use never waits, or its slider would jump back to the last drawn value.
        if self._in_sight and PACING.is_sliding and "panel" in self.panel.unseen and not self.panel.acting:
            PACING.put_off(self.refresh)
        elif self._in_sight:
            self.panel.actions = {}
            with self.sight.drawing():
                markup = join(self._render(), tag("p.hm-silence", _SILENT, role="alert"))
            place = tag("span", hidden=True, data_place=self._place()) if self.minds_place else ""
            self.panel.follow_styles()
            self.panel.change(html=explained(markup) + self.charts + place)
            if self._after_drawing:
                PACING.after_step(self._after_drawing)
        self.announcer.announce()


def frame_of(view: Any) -> Frame:
    """A view's working parts, for the rest of the package."""
    return view._frame  # noqa: SLF001
