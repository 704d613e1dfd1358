"""A table with a set of columns for each outcome, as one sheet an outcome.

The outcome's name is taken off its headers, so each sheet is as sure, or as doubtful, as a table of its own.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from ...core.checks import InputError
from ...core.topic import LONGEST_NAME
from ..grid import Row, fold, unique
from ..lexicon.vocabulary import mentions, spaced
from ..lexicon.words import arm_of, names_control_arm
from ..roles import LABEL_ROLES
from ..source import Source
from .certainty import is_about_numbers
from .chosen import said
from .columns import headers
from .columns.pairs import pairing_of
from .layout import Layout
from .proposal import Proposal

_WORD = re.compile(r"\d+(?:[.,]\d+)? ?%|[^\W_]+")
_OPENS_A_NAME = re.compile(
    r"(?i)(?<![a-z])(time|days|event.free|(?:rate|risk|change) (?:of|in)|^total)[ _-]$"
)
_IN_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_MAIN_ROLES = {
    "estimate",
    "p",
    "z",
    "correlation",
    "o_minus_e",
    "events_control",
    "percent_control",
    "mean_control",
}
_EVENTS_WITH_A_NAME = {"death", "deaths", "responders", "cases", "deces"}
_LINKING = {"for", "on", "at", "vs", "versus", "by", "from"}
Labelled = tuple[str, str]  # a column's outcome, or nothing, and its header without that


def _names_an_outcome(word: str) -> bool:
    letters = re.sub(r"\d", "", spaced(word)).strip()
    is_known = letters in _LINKING or is_about_numbers(letters) or headers.is_result(word) or arm_of(letters)
    return letters in _EVENTS_WITH_A_NAME or not (letters and is_known)


def _without(header: str, start: int, end: int) -> str:
    rest = re.sub(r"\(\s*\)|\[\s*\]", "", re.sub(r"\b(for|on) $", "", header[:start]) + " " + header[end:])
    return " ".join(re.sub(r"_|\.(?!\d)", " ", rest).split()).strip(" :;,.-–")


def _taken_apart(header: str, arms: set[str]) -> Labelled:
    own: list[re.Match[str]] = []
    bracketed = [found.span() for found in _IN_BRACKETS.finditer(header)]
    for found in _WORD.finditer(header):
        if found[0][0].isdigit():  # "week 12", but not "95%" or the arm of "events 1"
            follows = bool(own) and own[-1].end() + 1 >= found.start()
            is_own = follows and "%" not in found[0] and found[0] not in ("0", "1", "2", "95")
        else:
            is_own = spaced(found[0]) not in arms and _names_an_outcome(found[0])
        own += [found] if is_own else []
    # Brackets hold a unit, unless the name stands nowhere else.
    own = [found for found in own if not any(a < found.start() < b for a, b in bracketed)] or own
    if not own:
        return "", header
    start, end = own[0].start(), own[-1].end()
    rest = _without(header, start, end)
    # "Time to progression" and "Event-free survival" begin with words that elsewhere name a number.
    if (opening := _OPENS_A_NAME.search(header[:start])) is not None:
        shorter = _without(header, opening.start(), end)
        if headers.meaning_of(shorter) == headers.meaning_of(rest) or headers.is_result(shorter):
            start, rest = opening.start(), shorter
    says_what = headers.is_result(rest) or headers.is_arm_statistic(rest)
    return header[start:end].replace("_", " "), rest if says_what else header


def _by_their_names(layout: Layout, cells: list[str]) -> list[Labelled]:
    pairing = pairing_of(layout.table.header)
    arms = set(pairing.marks) if pairing and pairing.knows_control else set()
    repeated = {text for text, count in Counter(map(fold, cells)).items() if count > 1}
    found, last = list[Labelled](), ""
    for i, cell in enumerate(cells):
        is_text = (
            i == layout.name_column or layout.meanings[i].role in LABEL_ROLES or layout.sample.holds_words(i)
        )
        label, rest = ("", cell) if is_text else _taken_apart(cell[:LONGEST_NAME], arms)
        if headers.is_another_quantity(cell):
            label, rest = "", cell
        last = label or last
        found.append(
            (last if fold(cell) in repeated and not is_text else label, rest)
        )  # "Lower", after each estimate
    return found


def _by_the_row_above(layout: Layout, cells: list[str], above: Row) -> list[Labelled]:
    """A merged cell above the header spans each outcome's columns."""
    if any(map(names_control_arm, above.cells)) or len(set(map(fold, cells))) == len(cells):
        return []
    found, label = list[Labelled](), ""
    for i, (upper, cell) in enumerate(zip([*above.cells, *[""] * len(cells)], cells, strict=False)):
        label = "" if i == layout.name_column else upper[:LONGEST_NAME] or label
        found.append((label, cell or upper))
    return found


def _holds_a_result(found: list[Labelled], own: list[int]) -> bool:
    names = unique(found[i][1] for i in own)
    label, meanings = found[own[0]][0], headers.meanings(names)
    if mentions(label, "baseline") or mentions(label, "harmless"):  # "age", but not "heart attack"
        return any(meaning.role == "estimate" and meaning.measure for meaning in meanings)
    arms = {arm_of(name) for name in names if not headers.is_arm_statistic(name)}
    has_totals = any(not label and headers.arm_statistic(rest) == "total" for label, rest in found)
    return any(m.role in _MAIN_ROLES for m in meanings) or (
        has_totals and len(names) == 2 and "control" in arms
    )


def _sets_in(found: list[Labelled]) -> dict[str, list[int]]:
    """Empty unless several outcomes have results, and none stands beside them without a name."""
    groups = defaultdict[str, list[int]](list)
    for column, (label, _) in enumerate(found):
        groups[fold(label)].append(column)
    whole = {found[own[0]][0]: own for own in groups.values() if _holds_a_result(found, own)}
    return whole if len(whole) > 1 and "" not in whole else {}


def _makes_sense(sheets: Collection[Source]) -> bool:
    """Words that only look like outcomes' names leave sheets that give no results."""
    obstacles = []
    for sheet in sheets:
        try:
            _ = Proposal(sheet).recipe
            obstacles.append("")
        except InputError as error:
            obstacles.append(error.argument or "unknown")
    readable = sum(obstacle in ("", "sided", "scale", "decimal") for obstacle in obstacles)
    return readable > 0 and readable + obstacles.count("exclude") > max(1, len(sheets) / 2)


def by_columns(proposal: Proposal) -> dict[str, Source]:
    source, layout, table = proposal.source, proposal.layout, proposal.layout.table
    if layout.is_export or not table.header_row or said(source.options) - {*LABEL_ROLES}:
        return {}
    cells = [*source.grid.cells(table.header_row), *[""] * table.width][: table.width]
    ways: list[tuple[list[Labelled], Row | None]] = [
        (_by_the_row_above(layout, cells, row), row) for row in table.above[:-3:-1]
    ]
    ways.append((_by_their_names(layout, cells), None))
    found, spanning, sets = next(((*way, sets) for way in ways if (sets := _sets_in(way[0]))), ([], None, {}))
    taken, parts = {column for own in sets.values() for column in own}, {}
    for name, own in sets.items():
        kept = [i for i in range(table.width) if i in own or i not in taken]
        header = [found[i][1] if i in own or spanning else cells[i] for i in kept]
        rows = (
            Row(
                row.number,
                tuple(
                    header
                    if row.number == table.header_row
                    else (row.cells[i] for i in kept if i < len(row.cells))
                ),
            )
            for row in source.grid.rows
            if row is not spanning
        )
        hidden = frozenset(place for place, i in enumerate(kept) if i in source.grid.hidden_columns)
        parts[name] = replace(
            source,
            grid=replace(
                source.grid, rows=tuple(row for row in rows if any(row.cells)), hidden_columns=hidden
            ),
            title=f"{source.title}: {name}".removeprefix(": "),
            topic=replace(source.topic, outcome=name),
            columns_in_whole=tuple(kept),
        )
    return parts if _makes_sense(parts.values()) else {}
