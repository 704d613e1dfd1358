"""Traits that hold no copy of their value, so that linked widgets can never disagree."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, Generic, Never, TypeAlias, TypeVar

from numpy.typing import ArrayLike
from traitlets import All, Bunch, HasTraits, TraitType, ValidateHandler

from ....core import checks
from ....core.checks import InputError
from ....core.methods import METHODS, method_named

Read = TypeVar("Read")
Written = TypeVar("Written")

if TYPE_CHECKING:
    _Trait = TraitType
else:

    class _Trait(TraitType, Generic[Read, Written]):
        """Colab's traitlets 5.7 takes no type arguments."""


class Derived(_Trait[Read, Written]):
    """A trait that stores nothing: ``read(widget)`` gives its value, and ``write(widget, value)`` sets it."""

    def __init__(self, read: Callable[[Any], Any], write: Callable[[Any, Any], None] | None = None) -> None:
        super().__init__(read_only=write is None)
        self._read, self._write = read, write

    def get(self, obj: Any, cls: Any = None) -> Any:
        return self._read(obj)

    def set(self, obj: Any, value: Any) -> None:
        assert self._write is not None
        with obj._store.transaction():  # noqa: SLF001
            self._write(obj, validated(obj, str(self.name), value))


def validated(owner: Any, name: str, value: Any) -> Any:
    if validator := _validators(owner.__class__).get(name):
        return validator(owner, Bunch(trait=owner.traits()[name], value=value, owner=owner))
    return value


@cache
def _validators(kind: Any) -> dict[str, Any]:
    """A subclass's methods under ``@validate``, by the names of their traits."""
    members = {name: member for base in reversed(kind.__mro__) for name, member in vars(base).items()}
    handlers = (member for member in members.values() if isinstance(member, ValidateHandler))
    return {str(name): handler for handler in handlers for name in handler.trait_names}


# What a type checker lets a user read from a setting, and write to it.
Number: TypeAlias = Derived[float, float]
MaybeNumber: TypeAlias = Derived[float | None, float | None]
Whole: TypeAlias = Derived[int, int]
Flag: TypeAlias = Derived[bool, bool]
Word: TypeAlias = Derived[str, str]
MaybeWord: TypeAlias = Derived[str | None, str | None]
Words: TypeAlias = Derived[tuple[str, ...], Iterable[str]]
Numbers: TypeAlias = Derived[tuple[float, ...], ArrayLike]
Level: TypeAlias = Derived[float, float | str]
Weights: TypeAlias = Derived[str | tuple[float, ...], ArrayLike]
Limits: TypeAlias = Derived[tuple[float, float] | None, ArrayLike | None]
Position: TypeAlias = Derived[int, int | str]  # of a trial, which may be given by its name


class Result(Derived[Read, Never]):
    """A read-only trait that is worked out for its observers only while it has any."""


def observable(read: Callable[[Any], Read]) -> Result[Read]:
    """Like ``property``, but the result is a read-only trait that ``observe`` and ``dlink`` can follow."""
    trait: Result[Read] = Result(read)
    trait.help = trait.__doc__ = read.__doc__ or ""
    return trait


def shared(name: str) -> Derived:
    """A trait that reads and sets the setting with this ``name`` on the widget's state."""
    return Derived(
        lambda view: getattr(view.state, name), lambda view, value: setattr(view.state, name, value)
    )


def within(low: float, high: float) -> Callable[[str, Any], float]:
    """A check for a ``Setting``: a number from ``low`` to ``high``, both included."""
    return partial(checks.number, low=low, high=high, closed=True)


def between(low: float, high: float) -> Callable[[str, Any], float]:
    """A check for a ``Setting``: a number above ``low`` and below ``high``."""
    return partial(checks.number, low=low, high=high)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} is {checks.brief(value)}; give a text.", name)
    return value


def limits(name: str, value: Any) -> tuple[float, float]:
    pair = checks.floats(name, value).ravel().tolist()
    if len(pair) != 2 or not -1e100 < pair[0] < pair[1] < 1e100:
        raise InputError(f"{name} is {checks.brief(value)}; give a lower and a higher number.", name)
    return pair[0], pair[1]


def one_of(*options: str) -> Callable[[str, Any], str]:
    """A check for a ``Setting``: one of these texts."""
    return partial(checks.choice, options=options)


def some_of(offered: Callable[[], Collection[str]]) -> Callable[[str, Any], tuple[str, ...]]:
    """A check for a ``Setting``: one or more of the texts that ``offered()`` gives, put in their order."""

    def check(name: str, value: Any) -> tuple[str, ...]:
        options = offered()
        chosen = value if isinstance(value, list | tuple | set) else [value]
        if not chosen:
            raise InputError(f"{name} is empty; keep at least one.", name)
        wanted = {checks.choice(name, item, options) for item in chosen}
        return tuple(option for option in options if option in wanted)

    return check


def derived_traits(owner: HasTraits | type[HasTraits]) -> dict[str, Derived]:
    """Those that can be set."""
    return _settable(owner if isinstance(owner, type) else type(owner))


@cache
def _settable(kind: type[HasTraits]) -> dict[str, Derived]:
    # Not class_traits(): a view's signature is asked for while traitlets is still filling that in.
    members = {name: member for base in reversed(kind.__mro__) for name, member in vars(base).items()}
    return {
        name: trait
        for name, trait in sorted(members.items())
        if isinstance(trait, Derived) and not trait.read_only
    }


class Announcer:
    """Tells the observers of each derived trait whose value has changed since the last time."""

    def __init__(self, owner: HasTraits) -> None:
        self._owner = owner
        self._announced: dict[str, Any] = {}
        self._watched: list[str] = []
        self._is_muted = False

    def mute(self) -> None:
        """Work out no values until someone watches."""
        self._is_muted = True

    def watch(self, names: Any) -> None:
        """``names`` as ``observe`` takes them."""
        if self._is_muted:
            self._is_muted, self._announced = False, {}
            self.announce()
        for name, trait in self._owner.traits().items():
            is_named = names is All or name == names or (not isinstance(names, str) and name in names)
            if isinstance(trait, Result) and is_named and name not in self._watched:
                self._watched.append(name)
                self._announced[name] = self._value(name)

    def announce(self) -> None:
        if self._is_muted:
            return
        for name in (*derived_traits(self._owner), *self._watched):
            new = self._value(name)
            old = self._announced.get(name, new)
            self._announced[name] = new
            if old is not new and old != new:
                self._tell_observers(name, old, new)

    def _tell_observers(self, name: str, old: Any, new: Any) -> None:
        try:
            self._owner.notify_change(Bunch(name=name, old=old, new=new, owner=self._owner, type="change"))
        except Exception as error:
            value = f" to {checks.brief(new)}" if isinstance(new, str | int | float) else ""
            error.add_note(f"The code that follows “{name}” failed when it changed{value}.")
            raise

    def _value(self, name: str) -> Any:
        try:
            return getattr(self._owner, name)
        except InputError:
            return None  # there is no result for these trials


def some_methods(name: str, value: Any) -> tuple[str, ...]:
    """A check for a ``Setting``: one or more methods' names."""
    for item in value if isinstance(value, list | tuple | set) else [value]:
        method_named(item, name)
    return some_of(METHODS.keys)(name, value)
