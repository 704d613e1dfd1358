"""Whether the table itself leaves rows out."""

from __future__ import annotations

from ...core.checks import listing
from ..effects.scan import Scan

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


def warn_of_excluded_rows(scan: Scan) -> None:
    """The table's own selection may have been made for another analysis, so it drops no row."""
    for header_pattern, marks in _EXCLUSION_MARKS.items():
        for header, cells in scan.entries(header_pattern):
            ticked = any(cell.lower() in _YES for cell in cells.values())
            names = [name for name, cell in cells.items() if cell.lower() in marks and (cell or ticked)]
            if names:
                scan.notes.append(
                    f"Check the column {header!r}: it seems to exclude {listing(names)}, but every row was "
                    "counted. Filter the rows by that column to follow it."
                )
