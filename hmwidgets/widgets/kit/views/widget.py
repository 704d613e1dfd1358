"""What every widget shares: a state, a panel, and one redraw for each change."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any, ClassVar

import ipywidgets
from traitlets import All

from ....core import checks
from ....core.analysis import Analysis
from ....core.checks import InputError
from ....core.outcomes import Outcomes
from ....core.settings import SETTINGS
from ....core.trials import Trials
from ....report.markup import Content
from ..browser.panel import Panel
from ..state.state import READING_OPTIONS, State, read_with_options, store_of
from ..state.traits import derived_traits, validated
from .controls import Controls
from .frame import Frame, Option, Setting
from .outputs import Outputs
from .typed_box import TypedBox


class _Automatic:
    """The default of a setting that follows the trials or another setting. Passing it changes nothing."""

    def __repr__(self) -> str:
        return "<automatic>"


_SHARED_KEYWORDS = f"""

Other Parameters
----------------
trials
    ``Trials``, an ``Analysis``, a ``State``, a DataFrame or a path. Without any, the widget shows an example.
state
    In place of ``trials``, a ``State``. Widgets that share one are linked.
{", ".join(SETTINGS)}
    As in ``analyze``.
{", ".join(READING_OPTIONS)}
    Beside a DataFrame or a path, as in ``read_trials``.
layout, box_style, tooltip, tabbable
    As in ipywidgets.
"""
_AUTOMATIC = _Automatic()
_USUAL_KEYWORDS = {"layout": _AUTOMATIC, "box_style": "", "tooltip": None, "tabbable": None}


class _RealSettings:
    """Gives each widget class a signature that lists its settings, for help and completion."""

    def __get__(self, _: Any, kind: type[BaseWidget]) -> inspect.Signature:
        own = {
            name: trait.usual(_AUTOMATIC) if isinstance(trait, Setting | Option) else _AUTOMATIC
            for name, trait in derived_traits(kind).items()
        }
        shared = {name: setting.default for name, setting in SETTINGS.items()}
        first = inspect.Parameter("trials", inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None)
        others = (
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            for name, default in {
                "state": None,
                **own,
                **shared,
                **dict.fromkeys(READING_OPTIONS, _AUTOMATIC),
                **_USUAL_KEYWORDS,
            }.items()
        )
        return inspect.Signature([first, *others])


class BaseWidget(TypedBox):
    """A subclass renders itself as HTML in ``_render``, and may put other widgets beside its panel."""

    __signature__: ClassVar[Any] = _RealSettings()
    _key: ClassVar[str] = ""  # its name in links, saved files and app pages

    def __init__(
        self, trials: Trials | Analysis | Any = None, *, state: State | None = None, **settings: Any
    ) -> None:
        if isinstance(trials, State) and state is None:
            trials, state = None, trials
        if state is not None and (trials is not None or not isinstance(state, State)):
            raise InputError(
                "Give either trials or state=State(...), which holds trials of its own.", "state"
            )
        settings = {name: value for name, value in settings.items() if value is not _AUTOMATIC}
        hidden, in_app = settings.pop("_hidden", False), settings.pop("_in_app", False)
        host, classes = settings.pop("_host", None), settings.pop("_dom_classes", ())
        trials = read_with_options(trials, settings)
        for name in settings:
            checks.choice(
                "A keyword", name, list(dict.fromkeys([*derived_traits(self), *SETTINGS, *_USUAL_KEYWORDS]))
            )
        usual = {name: settings.pop(name) for name in _USUAL_KEYWORDS if name in settings}
        self._state = state or self._new_state(self._default_trials() if trials is None else trials)
        self._store = store_of(self._state)
        self._frame = Frame(
            self, self._key, self._store, self._render, in_sight=not hidden, in_app=in_app, host=host
        )
        if settings:
            self._store.set_up(lambda: self._take_keywords(dict(settings)))
        if state is None:
            self._store.start_here()
        self._panel = Panel(self._frame.owner, self._frame.acting, self._frame.refresh)
        self._frame.panel = self._panel
        self._controls = Controls(self._panel, self)
        super().__init__(_dom_classes=["hm", "hm-view", *classes], **usual)
        self._own_layout = [] if isinstance(usual.get("layout"), ipywidgets.Layout) else [self.layout]
        self._outputs = self._frame.outputs = Outputs(self._frame, self._widgets, self._still)
        self.children = self._build()
        self._store.subscribe(self._state_changed)
        self._frame.start()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__doc__ and "__init__" not in vars(cls) and cls.__module__.startswith("hmwidgets."):
            cls.__doc__ = inspect.cleandoc(cls.__doc__) + _SHARED_KEYWORDS

    def _take_keywords(self, settings: dict[str, Any]) -> None:
        if "pvalues" in settings:  # they say how many trials the weights are for
            self.pvalues = settings.pop("pvalues")
        if for_state := {
            name: validated(self, name, settings.pop(name)) for name in SETTINGS if name in settings
        }:
            self._state.update(**for_state)
        # Settings first: they say which trial a p-value is meant for.
        for name in sorted(settings, key=lambda name: name not in self._frame.settings):
            setattr(self, name, settings[name])

    @property
    def model_id(self) -> str:
        """The id by which a box refers to this widget. Asking for it opens a freed widget again."""
        if hasattr(self, "_outputs"):
            self._outputs.reopen()
        return super().model_id

    def observe(self, handler: Callable[..., Any], names: Any = All, type: Any = "change") -> None:
        """Call ``handler`` when a setting or number in ``names`` changes; ``type`` is as in traitlets."""
        if hasattr(self, "_outputs"):
            self._frame.announcer.watch(names)
        super().observe(handler, names, type)

    def _new_state(self, trials: Any) -> State:
        return State(trials)

    def _default_trials(self) -> Trials | Outcomes | None:
        return None

    def _build(self) -> list[ipywidgets.Widget]:
        return [self._panel]

    def _render(self) -> Content:
        raise NotImplementedError

    def _still(self) -> Content:
        """What it shows now, as markup that needs no kernel."""
        return None

    def _inner_widgets(self) -> list[ipywidgets.Widget]:
        """What ``_build`` made, each after the widgets that it refers to."""
        return []

    def _widgets(self) -> list[ipywidgets.Widget]:
        return [self._panel.layout, self._panel, *self._inner_widgets(), *self._own_layout, self]

    def _state_changed(self) -> None:
        self._frame.refresh()

    def _ipython_display_(self) -> None:
        self._outputs.display()

    def close(self) -> None:
        if hasattr(self, "_outputs"):
            self._store.unsubscribe(self._state_changed)
            self._store.remove_asker(self)
            self._outputs.close()
        super().close()

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={getattr(self, name)!r}" for name in derived_traits(self))
        return f"{type(self).__name__}({settings})"
