"""Traits that hold no copy of their value, so that linked widgets can never disagree."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from traitlets import Bunch, HasTraits, TraitType

from ...core import checks
from ...core.checks import InputError


class Derived(TraitType[Any, Any]):
    """Reads and writes through functions. An ``Announcer`` tells its observers of changes."""

    def __init__(self, read: Callable[[Any], Any], write: Callable[[Any, Any], None] | None = None) -> None:
        super().__init__(read_only=write is None)
        self._read, self._write = read, write

    def get(self, obj: Any, cls: Any = None) -> Any:
        return self._read(obj)

    def set(self, obj: Any, value: Any) -> None:
        assert self._write is not None
        self._write(obj, value)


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
    return {name: trait for name, trait in owner.traits().items() if isinstance(trait, Derived)}


class Announcer:
    """Tells the observers of each derived trait whose value has changed since the last time."""

    def __init__(self, owner: HasTraits) -> None:
        self._owner = owner
        self._announced: dict[str, Any] = {}

    def announce(self) -> None:
        owner, before = self._owner, self._announced
        self._announced = {name: getattr(owner, name) for name in derived_traits(owner)}
        for name, new in self._announced.items():
            old = before.get(name, new)
            if old is not new and old != new:
                owner.notify_change(Bunch(name=name, old=old, new=new, owner=owner, type="change"))
