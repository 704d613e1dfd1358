"""Empty modules in place of those that the widget libraries import and our pages never use.

The real ones would slow every start. ``pins.toml`` fixes the versions of the libraries that import them.
"""

from __future__ import annotations

import sys
from types import ModuleType
from typing import Any

# ipywidgets only asks whether IPython is running.
_IPYTHON = ("IPython", "IPython.core", "IPython.core.interactiveshell", "IPython.display")
# With this, anywidget watches a script's file for changes.
_SIGNALS = ("psygnal",)
# ``widgets.js`` draws none of these.
_CONTROLS = (
    "interaction",
    "widget_bool",
    "widget_button",
    "widget_color",
    "widget_controller",
    "widget_date",
    "widget_datetime",
    "widget_float",
    "widget_int",
    "widget_link",
    "widget_media",
    "widget_selection",
    "widget_selectioncontainer",
    "widget_tagsinput",
    "widget_templates",
    "widget_time",
    "widget_upload",
)


def _do_nothing(*arguments: Any, **options: Any) -> None:
    pass


class _StandIn(ModuleType):
    """Every public name in it is a function that does nothing."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return _do_nothing


def install() -> None:
    """Call it before ipywidgets or anywidget is imported."""
    controls = [f"ipywidgets.widgets.{name}" for name in _CONTROLS]
    for name in (*_IPYTHON, *_SIGNALS, *controls):
        sys.modules[name] = _StandIn(name)
