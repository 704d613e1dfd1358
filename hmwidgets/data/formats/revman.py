"""RevMan's exports, which mix analyses, pooled rows and trials and write 0 for "not used"."""

from __future__ import annotations

from dataclasses import replace

from ...core.checks import InputError
from ..columns.revman import keys_of
from ..source import Row, Source

_ANALYSIS = "Analysis"


def label_analyses(source: Source) -> Source:
    """Give each row the name and measure of its analysis, and mark RevMan's own summary rows."""
    keys = keys_of(source)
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
