"""From rows of text, whatever file they came from, to a header and the rows beneath it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest

from ...core import checks
from ...core.checks import InputError
from ..columns import headers, words
from ..source import (
    HIDDEN,
    LONGEST_HEADER,
    OVERFLOW,
    SKIPPED_TEXT,
    Row,
    Source,
    check_rows,
    check_shape,
    check_text,
    tidy_cell,
    unique,
)


def find_header(lines: Sequence[Sequence[str]]) -> tuple[int, int]:
    """The position of the header among the first lines, and how many of its cells have a known meaning."""
    scores = [headers.recognised(line) for line in lines[:30]]
    if max(scores, default=0) == 0:
        widths = [sum(map(bool, line)) for line in lines[:30]]
        return next((i for i, width in enumerate(widths) if 2 * width > max(widths)), 0), 0
    return scores.index(max(scores)), max(scores)


def _with_arm_names(above: Sequence[str], header: Sequence[str]) -> list[str] | None:
    """Join a two-line header, in which "Treatment" and "Control" each span several columns."""
    if sum(map(headers.is_arm_statistic, header)) < 2 or not any(map(words.names_control_arm, above)):
        return None
    joined, arm = [], ""
    for upper, lower in zip([*above, *[""] * len(header)], header, strict=False):
        arm = upper or arm
        joined.append(f"{arm} {lower}".strip() if upper or headers.is_arm_statistic(lower) else lower)
    return joined


def upright(lines: list[list[str]]) -> list[list[str]]:
    """Turn a table whose first column names the results, and whose other columns are the trials."""
    start = next((i for i, line in enumerate(lines[:30]) if sum(map(bool, line[1:])) > 0), 0)
    body = [line for line in lines[start:] if any(line[1:])]
    if len(body) > 60 or any(map(headers.is_result, body[0][1:200] if body else ())):
        return lines
    labels = [line[0] for line in body[1:]]
    if not any(map(headers.is_result, labels)) or 2 * headers.recognised(labels) < len(labels):
        return lines
    if max(map(headers.recognised, body[1:])) > 1:
        return lines  # a header further down
    columns = [list(column) for column in zip_longest(*body, fillvalue="") if any(column)]
    columns[0][0] = "Trial"
    return [*lines[:start], *columns, *(line for line in lines[start:] if not any(line[1:]))]


def from_lines(
    raw: Sequence[Sequence[str]], notes: Iterable[str] = (), hidden: Collection[int] = ()
) -> Source:
    """Find the header in rows of text and square off the rows below it."""
    check_rows(len(raw))
    check_text(raw)
    tidy = [[tidy_cell(cell) for cell in cells] for cells in raw]
    unseen = {id(tidy[index]) for index in hidden}
    lines = [line for line in tidy if any(line)]
    if not lines:
        raise InputError("The table is empty. It needs a line of column names and one line a trial.")
    if (turned := upright(lines)) is not lines:
        lines, notes = turned, [*notes, "The table has one column a trial, and was turned."]
    start, _ = find_header(lines)
    header, above, body = lines[start], lines[:start], lines[start + 1 :]
    if above and (joined := _with_arm_names(above[-1], header)):
        header, above = joined, above[:-1]
    # R leaves the column of row names out of the header.
    numbered = all(line[0].isdigit() for line in body)
    if body and numbered and all(len(line) == len(header) + 1 and line[-1] for line in body):
        header = ["", *header]
    used = max(max(i for i, cell in enumerate(line) if cell) + 1 for line in (header, *body))
    check_shape(len(body), used)
    labels = [cell[: LONGEST_HEADER - 10] or f"Column {i + 1}" for i, cell in enumerate(header[:used])]
    labels += [OVERFLOW] * (used - len(labels))
    rows = tuple(Row((*line[:used], *[""] * (used - len(line)))) for line in body)
    if any(id(line) in unseen for line in body):
        marks = ("yes" if id(line) in unseen else "no" for line in body)
        labels.append(HIDDEN)
        rows = tuple(Row((*row.cells, mark)) for row, mark in zip(rows, marks, strict=True))
    titles = [checks.brief(" ".join(filter(None, line)), 200) for line in above]
    skipped = [f"{SKIPPED_TEXT}: {checks.listing(titles)}."] if titles else []
    return Source(unique(labels), rows, notes=(*notes, *skipped))
