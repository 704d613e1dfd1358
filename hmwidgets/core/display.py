"""How frozen results show themselves. The wording lives in ``report``, loaded only when needed."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from ..report.tables import Table


class Displayed:
    """Readable text in a terminal, a table in a notebook, and a DataFrame on request."""

    def _summary(self) -> tuple[str, Table]:
        from ..report.summaries import summary

        return summary(self)

    def to_dataframe(self) -> pd.DataFrame:
        """The numbers at full precision."""
        return self._summary()[1].to_dataframe()

    def __repr__(self) -> str:
        words, table = self._summary()
        return f"{words}\n\n{table.to_text()}".strip()

    def _repr_html_(self) -> str:
        from ..report.summaries import summary_html

        return summary_html(*self._summary())
