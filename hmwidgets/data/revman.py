"""RevMan's exports, which mix analyses, pooled rows and trials and write 0 for "not used"."""

from __future__ import annotations

from dataclasses import replace

from ..core.checks import InputError
from .headers import Meaning
from .table import Row, Source
from .words import compact

_ANALYSIS = "Analysis"
_MEANINGS = {
    "analysis": Meaning("outcome", -1),
    "effectestimate": Meaning("estimate"),
    "mean": Meaning("estimate"),
    "givmean": Meaning("estimate", 1, normal=True),
    **dict.fromkeys(("z", "pz", "pq", "pqint", "variance", "var", "grouplabel1", "grouplabel2"), Meaning()),
}


def _keys(source: Source) -> list[str]:
    return [compact(name) for name in source.header]


def is_revman(source: Source) -> bool:
    keys = set(_keys(source))
    return {"comparisonnumber", "outcomenumber", "name"} <= keys or {
        "analysisgroup",
        "analysisnumber",
    } <= keys


def adjust(source: Source, found: list[Meaning]) -> list[Meaning]:
    return [_MEANINGS.get(key, meaning) for key, meaning in zip(_keys(source), found, strict=True)]


def label_analyses(source: Source) -> Source:
    """Give each row the name and measure of its analysis, and mark RevMan's own summary rows."""
    keys = _keys(source)
    if "analysisnumber" in keys and "study" not in keys:
        raise InputError(
            "This RevMan file holds only pooled results. Open the one that ends in data-rows.csv."
        )
    rows, label, measure, section = [], "", "", None
    for row in source.rows:
        cell = dict(zip(keys, row.cells, strict=True))
        cells, summary = list(row.cells), False
        if "analysisnumber" in cell:
            label = f"{cell['analysisgroup']}.{cell['analysisnumber']} {cell.get('analysisname', '')}"
        else:
            # RevMan 5 opens each comparison, outcome and subgroup with a row of its own.
            here = cell["comparisonnumber"], cell["outcomenumber"], cell.get("subgroupnumber", "0")
            summary = here != section and ("datatype" not in cell or here[1] == "0" or here[2] != "0")
            summary = summary or bool(cell.get("datatype"))
            if section is None or here[:2] != section[:2]:
                label = f"{here[0]}.{here[1]} {cell['name'] if summary else ''}"
                measure = cell.get("effectmeasure", "")
            if "effectmeasure" in cell:
                cells[keys.index("effectmeasure")] = measure
            section = here
        rows.append(Row((*cells, label.strip()), summary=summary or None))
    if _ANALYSIS in source.header:
        return replace(source, rows=tuple(replace(row, cells=row.cells[:-1]) for row in rows))
    return replace(source, header=(*source.header, _ANALYSIS), rows=tuple(rows))
