"""ipywidgets' VBox, as type checkers should see it.

ipywidgets has no types, so a subclass would accept any keyword. This one takes those below, and the settings
that a widget annotates.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import InitVar, field
from typing import TYPE_CHECKING, Any, cast, dataclass_transform

import ipywidgets
from numpy.typing import ArrayLike
from traitlets import HasTraits

from ..state.state import State
from ..state.traits import Derived

if TYPE_CHECKING:

    @dataclass_transform(kw_only_default=True, eq_default=False, field_specifiers=(field,))
    class _FromAnnotations(HasTraits):
        def __getattr__(self, name: str) -> Any: ...

        @property
        def model_id(self) -> str: ...

        def close(self) -> None: ...

    class TypedBox(_FromAnnotations):
        trials: InitVar[Any] = field(default=None, kw_only=False)
        state: Derived[State, State | None] = cast(Any, None)
        method: InitVar[str] = ...
        weights: InitVar[ArrayLike] = ...
        alpha: InitVar[float | str] = ...
        level: InitVar[float] = ...
        use: InitVar[str] = ...
        heterogeneity: InitVar[str] = ...
        margin: InitVar[float | None] = ...
        accept: InitVar[Iterable[str]] = ...
        best_of: InitVar[ArrayLike | None] = ...
        planned: InitVar[bool] = ...
        layout: Any = ...
        box_style: str = ""
        tooltip: str | None = None
        tabbable: bool | None = None
        _hidden: InitVar[bool] = False
        _in_app: InitVar[bool] = False
        _host: InitVar[Any] = None
        _dom_classes: Iterable[str] = ()

else:

    class TypedBox(ipywidgets.VBox):
        @property
        def state(self) -> State:
            """Pass it as ``state=`` to link another widget to this one."""
            return self._state
