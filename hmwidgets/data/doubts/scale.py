"""Whether the numbers are on the scale that they were read on."""

from __future__ import annotations

import re

from ...core.checks import listing
from ..effects.scan import Scan


def warn_of_few_degrees_of_freedom(scan: Scan) -> None:
    """Read as normal, a t statistic overstates the evidence."""
    if not {"se", "variance", "z"} & set(scan.used.values()):
        return
    for header, cells in scan.entries(r"d\.?f\.?|degrees of freedom"):
        names = [name for name, cell in cells.items() if re.fullmatch(r"[12]?\d([.,]\d+)?", cell)]
        if names:
            scan.notes.append(
                f"Check {listing(names)}: the column {header!r} gives fewer than 30 degrees of freedom. "
                "Standard errors and z-scores are taken as normal, which overstates a t test's evidence. "
                "Base the verdict on the trials' own p-values, with their sides stated."
            )
