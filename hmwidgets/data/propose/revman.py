"""RevMan's exports, which mix analyses, pooled rows and trials, and write 0 for "not used"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ...core.checks import InputError
from ..cells import is_missing
from ..grid import Row
from ..lexicon.vocabulary import compact
from ..roles import both
from .chosen import is_spelled_out
from .columns.headers import Meaning
from .layout import Layout
from .table import Table

_ANALYSIS = "Analysis"
# Some of its names mean something else anywhere else.
_MEANINGS = {
    "analysis": Meaning("outcome", -1),
    "effectestimate": Meaning("estimate"),
    "mean": Meaning("estimate"),
    "givmean": Meaning("estimate", 1, normal=True),
    **dict.fromkeys(
        ("z", "pz", "pq", "pqint", "variance", "var", "grouplabel1", "grouplabel2", "oe"), Meaning()
    ),
}


def is_revman(header: Sequence[str]) -> bool:
    keys = set(map(compact, header))
    return {"comparisonnumber", "outcomenumber", "name"} <= keys or {
        "analysisgroup",
        "analysisnumber",
    } <= keys


class RevManLayout(Layout):
    is_export = True

    def guessed(self, by_name: list[Meaning]) -> list[Meaning]:
        pairs = zip(self.table.header, by_name, strict=True)
        return [_MEANINGS.get(compact(name), meaning) for name, meaning in pairs]

    def is_filled(self, role: str, cells: Iterable[str]) -> bool:
        if role.startswith(("events", "mean")):
            return not all(map(is_missing, cells))
        return not all(re.fullmatch(r"(0([.,]0*)?)?", cell) for cell in cells)

    def unused_roles(self, found: Mapping[str, list[int]]) -> list[str]:
        if is_spelled_out(self.table.options):
            return []
        unused = both("events" if found["sd_treatment"] else "mean")
        return unused if found["total_treatment"] else [*unused, *both("events")]


def layout_of(table: Table) -> Layout:
    return RevManLayout(table) if is_revman(table.header) else Layout(table)


def placing_columns(header: Sequence[str]) -> list[int]:
    """Those that say which analysis a row belongs to."""
    keys = "comparisonnumber outcomenumber subgroupnumber analysisgroup analysisnumber analysisname".split()
    return [i for i, name in enumerate(header) if compact(name) in keys]


def label_analyses(table: Table) -> Table:
    """Give each row the name and measure of its analysis, and mark RevMan's own summary rows."""
    keys = list(map(compact, table.header))
    if "analysisnumber" in keys and "study" not in keys:
        raise InputError(
            "This RevMan file holds only pooled results. Open the one that ends in data-rows.csv."
        )
    rows, summaries, sections, analyses = [], set(), set(), dict[tuple[str, ...], tuple[str, str]]()
    for row in table.rows:
        cell = dict(zip(keys, row.cells, strict=True))
        cells, summary = list(row.cells), False
        if "analysisnumber" in cell:
            label = f"{cell['analysisgroup']}.{cell['analysisnumber']} {cell.get('analysisname', '')}"
        else:
            # RevMan 5 opens each comparison, outcome and subgroup with a row of its own.
            here = cell["comparisonnumber"], cell["outcomenumber"], cell.get("subgroupnumber", "0")
            summary = here not in sections and ("datatype" not in cell or here[1] == "0" or here[2] != "0")
            summary = summary or bool(cell.get("datatype"))
            heading = f"{here[0]}.{here[1]} {cell['name'] if summary else ''}"
            label, measure = analyses.setdefault(here[:2], (heading, cell.get("effectmeasure", "")))
            if "effectmeasure" in cell:
                cells[keys.index("effectmeasure")] = measure
            sections.add(here)
        rows.append(Row(row.number, (*cells, label.strip())))
        if summary:
            summaries.add(row.number)
    if _ANALYSIS not in table.header:
        table = replace(table, header=(*table.header, _ANALYSIS), rows=tuple(rows))
    elif table.marks.summary:
        return table  # from a file of version 1 or 2, whose rows may have been edited since they were marked
    else:
        table = replace(table, rows=tuple(Row(row.number, row.cells[:-1]) for row in rows))
    return replace(table, marks=replace(table.marks, summary=frozenset(summaries)))


def comparison_of(label: str) -> str:
    return label.partition(".")[0]


def without_number(label: str) -> str:
    return re.sub(r"^\d+\.\d+ ", "", label)


def _cells(table: Table, key: str, rows: Sequence[int]) -> list[str]:
    columns = [i for i, name in enumerate(table.header) if compact(name) == key]
    return [table.rows[row].cells[i] for i in columns[:1] for row in rows]


def group_labels(table: Table, rows: Sequence[int]) -> tuple[str, str]:
    """RevMan 5 names the arms in the row that opens an outcome."""
    first, second = (next(filter(None, _cells(table, f"grouplabel{arm}", rows)), "") for arm in (1, 2))
    return first, second


def comparison_name(table: Table) -> str:
    """Empty if the file holds several."""
    rows = [
        i for i, number in enumerate(_cells(table, "outcomenumber", range(len(table.rows)))) if number == "0"
    ]
    return "".join(_cells(table, "name", rows)) if len(rows) == 1 else ""
