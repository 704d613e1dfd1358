"""Whether the default direction of benefit suits the table."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..columns.words import puts_control_first
from ..effects.pvalues import stated_direction
from ..effects.scan import Record, RowError, Scan
from ..source import Question

# Outcomes of which more, or less, is plainly wanted, by the default that would then be wrong.
_AGAINST_DEFAULT = {
    "lower": r"\b(?<!non-)(?<!no )(?<!non )(respon(ders?|ses?)|remissions?|cured?|success\w*|recover\w+)\b",
    "higher": r"\b(deaths?|died|mortality|adverse|relapses?|strokes?|infections?|pain)\b",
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
