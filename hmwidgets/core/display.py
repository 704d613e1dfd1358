"""The one door from ``core`` to the layers above, through which results print and save themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def outputs() -> Any:
    """``report.outputs``, loaded on first use: the calculator itself needs no words, figures or files."""
    from ..report import outputs

    return outputs


class Displayed:
    """Readable text in a terminal, a table in a notebook, and a DataFrame on request."""

    def to_dataframe(self) -> pd.DataFrame:
        """The numbers at full precision."""
        return outputs().as_dataframe(self)

    def __repr__(self) -> str:
        return outputs().as_text(self)

    def _repr_html_(self) -> str:
        return outputs().as_html(self)
