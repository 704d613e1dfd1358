"""The one door from ``core`` to the layers above, through which results print and save themselves."""

from __future__ import annotations

from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

Result = TypeVar("Result", bound="Numbers")


def outputs() -> Any:
    """``report.outputs``, loaded on first use: the calculator itself needs no words, figures or files."""
    from ..report import outputs

    return outputs


def exports() -> Any:
    """``report.exports``, which writes reports, figures and tables. It too is loaded on first use."""
    from ..report import exports

    return exports


class Numbers:
    """A dataclass of plain numbers, or of arrays with one value for each of several cases."""

    _index: Any = None

    def to_dataframe(self) -> pd.DataFrame:
        """One column an attribute, and one row a case."""
        import pandas as pd

        names = [field.name for field in fields(cast(Any, self))]
        columns = np.broadcast_arrays(*(np.atleast_1d(getattr(self, name)) for name in names))
        index = self._index
        if columns[0].ndim > 1:
            index = pd.MultiIndex.from_product([range(length) for length in columns[0].shape])
        return pd.DataFrame(
            {name: column.ravel() for name, column in zip(names, columns, strict=True)}, index
        )


class Displayed:
    """Readable text in a terminal, a table in a notebook, and a DataFrame on request."""

    def to_dataframe(self) -> pd.DataFrame:
        """The numbers at full precision."""
        return outputs().as_dataframe(self)

    def __repr__(self) -> str:
        return outputs().as_text(self)

    def _repr_html_(self) -> str:
        return outputs().as_html(self)


def with_index(result: Result, index: Any) -> Result:
    """Give ``to_dataframe`` its index. That is no field, so ``astuple`` gives the numbers alone."""
    object.__setattr__(result, "_index", index)
    return result
