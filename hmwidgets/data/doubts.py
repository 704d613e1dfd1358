"""Checks on a table that reads without error, but may not mean what it seems to."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

import numpy as np

from ..core.checks import listing
from .columns.words import puts_control_first
from .effects.arms import Effect
from .effects.pvalues import stated_direction
from .effects.scan import Record, RowError, Scan
from .source import Question

# Outcomes of which more, or less, is plainly wanted, by the default that would then be wrong.
_AGAINST_DEFAULT = {
    "lower": r"\b(?<!non-)(?<!no )(?<!non )(respon(ders?|ses?)|remissions?|cured?|success\w*|recover\w+)\b",
    "higher": r"\b(deaths?|died|mortality|adverse|relapses?|strokes?|infections?|pain)\b",
}
_YES = {"yes", "y", "true", "1", "x", "✓"}
_EXCLUSION_MARKS = {
    r"(includ(ed?|e in .*|ed in .*)|inclusion|use|keep|eligible)\??": {
        "no",
        "n",
        "false",
        "0",
        "",
        "excluded",
    },
    r"(exclud(ed?|e from .*|ed from .*)|exclusion|omit|drop)\??": {*_YES, "excluded"},
}


def warn_of_default_direction(scan: Scan, benefit: str) -> None:
    """The outcome's name never sets the direction of benefit, but it can put the default in doubt."""
    layout = scan.layout
    texts = [layout.source.header[column] for column in scan.used]
    texts += [entry for column in layout.candidates.get("outcome", ()) for entry in layout.values(column)]
    found = re.search(_AGAINST_DEFAULT[benefit], " ".join(texts).replace("_", " "), re.I)
    if found and scan.options.benefit is None:
        scan.notes.append(
            f"Check the direction of benefit: the table speaks of {found[0].lower()!r}, "
            f"and by default {benefit} values count as benefit."
        )


def ask_if_reversed(scan: Scan) -> None:
    """The default direction of benefit holds for treatment against control only."""
    for column, role in scan.used.items():
        header = scan.layout.source.header[column]
        if role == "estimate" and scan.options.benefit is None and puts_control_first(header):
            raise Question(
                f"The column {header!r} seems to compare control with treatment, the reverse of the usual. "
                "Say whether its lower or its higher values mean benefit.",
                "benefit",
            )


def check_directions(scan: Scan, scores: Mapping[str, float], benefit: str) -> None:
    """A direction column that was not needed must still agree with the results."""
    columns = scan.layout.candidates.get("direction", [])

    def check(record: Record) -> None:
        z = scores.get(record.name, 0.0)
        for column in columns:
            try:
                stated = stated_direction(record, column, benefit)
            except RowError:
                continue
            if stated * z < 0:
                raise record.fail(
                    column,
                    f"contradicts the result, which points {'towards' if z > 0 else 'away from'} benefit; "
                    "check its sign and the direction of benefit",
                )

    scan.each(check)


def warn_of_pooled_row(scan: Scan, effects: Mapping[str, Effect]) -> None:
    """A summary row under an unknown name would count every patient twice."""
    if len(effects) < 3:
        return
    name = min(effects, key=lambda key: effects[key].se)
    row, others = effects[name], [effect for key, effect in effects.items() if key != name]
    weights = np.array([(row.se / other.se) ** 2 for other in others])
    if abs(weights.sum() - 1) > 0.15:
        return
    pooled = np.average([other.estimate for other in others], weights=weights)
    if abs(pooled - row.estimate) / row.se < 0.1 + min(row.rounding, 0.2):
        scan.notes.append(
            f"Check {name}: its result is that of all other rows pooled. "
            "If it is their summary and no trial of its own, remove it."
        )


def _entries(scan: Scan, header_pattern: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The header, and the cells by trial, of each column whose whole name matches."""
    for column, header in enumerate(scan.layout.source.header):
        if re.fullmatch(header_pattern, header.replace("_", " "), re.I):
            yield header, {record.name: record.cells[column] for record in scan.records}


def warn_of_excluded_rows(scan: Scan) -> None:
    """The table's own selection may have been made for another analysis, so it drops no row."""
    for header_pattern, marks in _EXCLUSION_MARKS.items():
        for header, cells in _entries(scan, header_pattern):
            ticked = any(cell.lower() in _YES for cell in cells.values())
            names = [name for name, cell in cells.items() if cell.lower() in marks and (cell or ticked)]
            if names:
                scan.notes.append(
                    f"Check the column {header!r}: it seems to exclude {listing(names)}, but every row was "
                    "counted. Filter the rows by that column to follow it."
                )


def warn_of_few_degrees_of_freedom(scan: Scan) -> None:
    """Read as normal, a t statistic overstates the evidence."""
    if not {"se", "variance", "z"} & set(scan.used.values()):
        return
    for header, cells in _entries(scan, r"d\.?f\.?|degrees of freedom"):
        names = [name for name, cell in cells.items() if re.fullmatch(r"[12]?\d([.,]\d+)?", cell)]
        if names:
            scan.notes.append(
                f"Check {listing(names)}: the column {header!r} gives fewer than 30 degrees of freedom. "
                "Standard errors and z-scores are taken as normal, which overstates a t test's evidence. "
                "Base the verdict on the trials' own p-values, with their sides stated."
            )
