"""Results as an abstract words them, one trial a line: "North: hazard ratio, 0.74; 95% CI, 0.59 to 0.93"."""

from __future__ import annotations

import re

from ..cells import MEASURE_IN_WORDS, holds_a_result
from ..grid import Grid, grid_of

_START_OF_RESULT = re.compile(rf"(?:^|(?<=[\s(\[:,;])){MEASURE_IN_WORDS}", re.I)
_AFTER_THE_NAME = re.compile(r": ?(?=[-−–]?\d*[.,·]\d)")  # "North: 0.74 (0.59 to 0.93)"
_BARE = re.compile(r"(\D.*?) ([-−–]?\d*[.,·]\d+ ?[(\[][^()\[\]]+[)\]])")  # "North 0.74 (0.59 to 0.93)"
_BULLET = re.compile(r"^(?:[-*•–]|\d{1,2}[.)]) ")
_MOST_LINES = 2000


def _cells(line: str) -> list[str] | None:
    """The name, the result, and whatever stands between them."""
    line = _BULLET.sub("", line[:1000].strip())
    if (found := _START_OF_RESULT.search(line)) is None or not re.search(
        r"(?i)ci\b|interval|\d ?[(\[]", line[found.end() :]
    ):
        return None
    before, result = line[: found.start()].rstrip(), line[found.start() :].rstrip(". ")
    if before.endswith(("(", "[")):
        result = result.removesuffix(")").removesuffix("]")
    name, _, between = before.rstrip("([:,;-–— ").partition(": ")
    return [name, result, between] if between else [name, result]


def _unnamed(line: str) -> list[str] | None:
    cells = _AFTER_THE_NAME.split(line[:1000].strip(), maxsplit=1)
    return cells if len(cells) == 2 and holds_a_result(cells[1]) else None


def split_sentences(text: str) -> Grid | None:
    """None unless most lines are such results. Any other line below the first result stays a row."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    if len(lines) > _MOST_LINES:
        return None
    split = [_cells(line) or _unnamed(line) for _, line in lines]
    if not any(split) and all(bare := [_BARE.fullmatch(line[:300].strip()) for _, line in lines]):
        split = [list(found.groups()) for found in bare if found]
    if 2 * sum(map(bool, split)) < max(len(lines), 1):
        return None
    has_numbers = (
        bool(cells or re.search(r"\d[.,·]\d", line)) for cells, (_, line) in zip(split, lines, strict=True)
    )
    first = list(has_numbers).index(True)
    rows = [(number, cells or [line]) for cells, (number, line) in zip(split, lines, strict=True)]
    header = re.split(r"[:,;] ?", lines[first - 1][1], maxsplit=1) if first else []
    if len(header) == 2 and not any(_cells(line) for _, line in lines):  # it alone names the measure
        first -= 1
        rows[first] = lines[first][0], header
    asides = tuple(line.strip()[:200] for _, line in lines[:first])
    return Grid(grid_of(rows[first:]).rows, asides=asides)
