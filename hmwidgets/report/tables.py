"""One table, three ways: HTML, aligned text and a DataFrame."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.checks import InputError, brief
from .markup import Html, tag, unbroken
from .words import numbers

if TYPE_CHECKING:
    import pandas as pd

ROWS_IN_VIEW = 14
TABLE_FORMATS = ("csv", "xlsx")


@dataclass(frozen=True)
class Table:
    """``columns`` holds the text that people read, ``data`` makes the unrounded numbers behind it."""

    caption: str
    columns: Mapping[str, Sequence[str]]
    data: Callable[[], Mapping[str, Any]] = dict
    marked: int | None = None  # a row to set off
    marked_column: int | None = None
    names_trials: bool = False  # its rows are the trials, so pointing at one marks it elsewhere
    heading_row: int | None = None  # a row that only names the group below it
    notes: Sequence[str] = ()  # to stand under it
    bars: Sequence[tuple[float, ...]] = ()  # for Word, each row's bars as shares of the longest

    def to_dataframe(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.data() or self.columns)

    def to_text(self) -> str:
        padded = [
            [cell.ljust(max(map(len, [name, *cells]))) for cell in [name, *cells]]
            for name, cells in self.columns.items()
        ]
        lines = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
        return "\n".join([*lines, *self.notes])

    def to_html(self, *, stacks: bool | None = None) -> Html:
        """On a narrow screen a wide table stacks each row's cells, labelled, and does not scroll sideways."""
        labels = [escape(name) for name in self.columns]
        rows, column = [], self.marked_column
        for index, (first, *others) in enumerate(zip(*self.columns.values(), strict=True)):
            cells = "".join(
                [
                    f'<td data-label="{label}">{unbroken(cell)}</td>'
                    for label, cell in zip(labels[1:], others, strict=True)
                ]
            )
            attributes = ' class="hm-marked"' if index in (self.marked, self.heading_row) else ""
            opening = (
                f'<tr{attributes} data-trial="{index}" tabindex="0">'
                if self.names_trials
                else f"<tr{attributes}>"
            )
            rows.append(f'{opening}<th scope="row">{escape(first)}</th>{cells}</tr>')
        head = "".join([f'<th scope="col">{label}</th>' for label in labels])
        table = tag(
            "table.hm-stacks" if (len(labels) > 3 if stacks is None else stacks) else "table",
            tag("caption", self.caption),
            tag("colgroup", Html("<col>" * column + '<col class="hm-marked">')) if column else None,
            Html(f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"),
        )
        notes = [tag("p.hm-small", note) for note in self.notes]
        if len(rows) > ROWS_IN_VIEW:
            return tag(
                "div.hm-table.hm-long", table, notes, tabindex=0, role="group", aria_label=self.caption
            )
        return tag("div.hm-table", table, notes)


def table_of_data(data: Any) -> Table:
    """From a DataFrame, or a dict of columns. The page rounds its numbers, and a download does not."""
    if not hasattr(data, "items"):
        raise InputError(f"table is {brief(data)}; give a DataFrame or a dict of columns.", "table")
    columns = {
        str(name): np.atleast_1d(np.asarray(values, dtype=object)).tolist() for name, values in data.items()
    }
    index = getattr(data, "index", None)
    if index is not None and (index.name is not None or index.dtype.kind not in "iu"):
        columns = {str(index.name or ""): index.tolist()} | columns
    if len({len(values) for values in columns.values()}) != 1:
        raise InputError("The table needs at least one column, and as many values in each.", "table")
    texts = {name: list(map(_cell_text, values)) for name, values in columns.items()}
    return Table("", texts, lambda: columns)


def _cell_text(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if math.isfinite(value):
        return numbers.plain(value)
    return "" if math.isnan(value) else str(value)
