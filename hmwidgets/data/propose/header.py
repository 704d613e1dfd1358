"""Which row names the columns, and whether the trials run down the sheet or across it."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..cells import holds_a_result, starts_with_number
from ..grid import Grid, fold
from ..lexicon import words
from .columns import headers

Line = Sequence[str]


def _width(line: Line) -> int:
    return sum(map(bool, line))


def find_header(lines: Sequence[Line], named: Collection[str] = ()) -> tuple[int, int]:
    """Its position among the first lines, and how many of its cells have a known meaning.

    ``named`` holds the columns that the user has named; a line with those is the header.
    """
    lines, wanted = lines[:30], set(map(fold, named))
    scores = [headers.recognised(line) for line in lines]
    hits = [
        len(wanted.intersection(fold(cell[:1000]) for cell in line[:200])) if wanted else 0 for line in lines
    ]
    widest = max(map(_width, lines), default=0)
    if 2 * max(hits, default=0) > len(wanted):
        start = hits.index(max(hits))
    elif not any(scores):
        start = next((i for i, line in enumerate(lines) if 2 * _width(line) > widest), 0)
    else:
        # Text further down may hold more known words, but a full line that names a result comes first.
        full = (i for i, line in enumerate(lines) if scores[i] and _width(line) == widest > 2)
        start = min(
            next((i for i in full if any(map(headers.is_result, lines[i]))), 30), scores.index(max(scores))
        )
    return start, scores[start] if scores else 0


def is_data(line: Line) -> bool:
    """Whether a line is a trial's row, to all appearances, and so no header."""
    filled = [cell for cell in line[1:] if cell]
    return any(map(holds_a_result, filled[:200])) or 2 * sum(map(starts_with_number, filled)) > len(filled)


def with_arm_names(above: Line, header: Line) -> list[str] | None:
    """Join a two-line header, in which "Treatment" and "Control" each span several columns."""
    if sum(map(headers.is_arm_statistic, header)) < 2 or not any(map(words.names_control_arm, above)):
        return None
    joined, arm = [], ""
    for upper, lower in zip([*above, *[""] * len(header)], header, strict=False):
        arm = upper or arm
        joined.append(f"{arm} {lower}".strip() if upper or headers.is_arm_statistic(lower) else lower)
    return joined


def first_full_row(grid: Grid) -> int:
    return next((row.number for row in grid.rows if any(row.cells[1:])), 1)


def has_trials_as_columns(grid: Grid) -> int | None:
    """The number of the row that names the trials, if the first column names their results."""
    body = [row.cells for row in grid.rows[:200] if any(row.cells[1:])]
    if len(body) > 60 or any(map(headers.is_result, body[0][1:200] if body else ())):
        return None
    if body and holds_a_result(", ".join(body[0][:20])):
        return None  # a trial's own row names no trials
    labels = [line[0] for line in body[1:]]
    if not any(map(headers.is_result, labels)) or 2 * headers.recognised(labels) < len(labels):
        return None
    has_a_header_further_down = max(map(headers.recognised, body[1:])) > 1
    return None if has_a_header_further_down else first_full_row(grid)
