"""Traits that hold no copy of their value, so that linked widgets can never disagree."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from traitlets import HasTraits, TraitType

from ...core import checks
from ...core.checks import InputError


class Derived(TraitType[Any, Any]):
    """Reads and writes through functions. ``announce`` tells its observers of changes."""

    def __init__(self, read: Callable[[Any], Any], write: Callable[[Any, Any], None] | None = None) -> None:
        super().__init__(read_only=write is None)
        self._read, self._write = read, write

    def get(self, obj: Any, cls: Any = None) -> Any:
        return self._read(obj)

    def set(self, obj: Any, value: Any) -> None:
        assert self._write is not None
        self._write(obj, value)


class Setting(Derived):
    """A widget's own setting. Until it is chosen, a callable ``default`` lets it follow the trials.

    ``check(name, value)`` returns the value to keep or raises. A setting ``about_data`` names trials or
    lies on their scale: its check takes the trials too, and other trials reset it.
    """

    def __init__(self, default: Any, check: Callable[..., Any], *, about_data: bool = False) -> None:
        super().__init__(self._chosen_or_default, self._choose)
        self._fallback, self._check, self.about_data = default, check, about_data

    def _chosen_or_default(self, view: Any) -> Any:
        if self.name in view._chosen:
            return view._chosen[self.name]
        return self._fallback(view.state._analysis) if callable(self._fallback) else self._fallback

    def _choose(self, view: Any, value: Any) -> None:
        context = [view.state.trials] if self.about_data else []
        view._chosen[self.name] = self._check(self.name, value, *context)
        view._refresh()


def shared(name: str) -> Derived:
    """A widget's window on a setting of its state."""
    return Derived(
        lambda view: getattr(view.state, name), lambda view, value: setattr(view.state, name, value)
    )


def within(low: float, high: float) -> Callable[[str, Any], float]:
    return partial(checks.number, low=low, high=high, closed=True)


def between(low: float, high: float) -> Callable[[str, Any], float]:
    return partial(checks.number, low=low, high=high)


def one_of(*options: str) -> Callable[[str, Any], str]:
    return partial(checks.choice, options=options)


def some_of(offered: Callable[[], Collection[str]]) -> Callable[[str, Any], tuple[str, ...]]:
    def check(name: str, value: Any) -> tuple[str, ...]:
        options = offered()
        chosen = value if isinstance(value, list | tuple | set) else [value]
        if not chosen:
            raise InputError(f"{name} is empty; keep at least one.", name)
        wanted = {checks.choice(name, item, options) for item in chosen}
        return tuple(option for option in options if option in wanted)

    return check


def derived_traits(owner: HasTraits) -> dict[str, Derived]:
    return {name: trait for name, trait in owner._traits.items() if isinstance(trait, Derived)}


def own_settings(owner: HasTraits) -> dict[str, Setting]:
    return {name: trait for name, trait in derived_traits(owner).items() if isinstance(trait, Setting)}


def announce(owner: Any) -> None:
    """Notify the observers of each derived trait whose value has changed since the last call."""
    before = owner.__dict__.get("_announced")
    now = owner._announced = {name: getattr(owner, name) for name in derived_traits(owner)}
    for name, value in now.items():
        if before is not None and before[name] is not value and before[name] != value:
            owner._notify_trait(name, before[name], value)
