"""Whether the table itself leaves rows out. It may have done so for another analysis, so none is dropped."""

from __future__ import annotations

import re

from ...core.checks import brief, listing
from ...core.doubts import Offer
from ..grid import HIDDEN, STRUCK
from ..lexicon.vocabulary import is_listed, spaced
from .review import Review


def _marked_out(header: str, cells: dict[str, str]) -> list[str]:
    def is_yes(cell: str) -> bool:
        return cell == "✓" or is_listed(cell, "yes")

    verb = re.sub(r" (in|from) .*", "", spaced(header))  # "included in analysis"
    if is_listed(verb, "dropping"):
        return [name for name, cell in cells.items() if is_yes(cell) or is_listed(cell, "dropping")]
    if is_listed(verb, "keeping"):
        some_ticked = any(map(is_yes, cells.values()))
        says_no = [
            name for name, cell in cells.items() if is_listed(cell, "no") or (some_ticked and not cell)
        ]
        return says_no + [name for name, cell in cells.items() if is_listed(cell, "dropping")]
    return [name for name, cell in cells.items() if cell.lower() in ("excluded", "exclude", "retracted")]


def _sheets(review: Review) -> None:
    source = review.found.source
    others = [brief(name) for name in source.hidden_sheets if name != source.sheet]
    if source.sheet in source.hidden_sheets:
        review.doubts.add(
            "hidden",
            "hidden-sheet",
            f"Check the sheet {source.sheet!r}: it was read, although the workbook hides it.",
            facts=[source.sheet],
        )
    elif others:
        message = (
            f"Check the sheet: {source.sheet!r} was read, and the workbook hides further results in "
            f"{listing(others)}."
        )
        review.doubts.add("hidden", "other-sheets", message, facts=[source.sheet, *source.hidden_sheets])


def _columns(review: Review) -> None:
    found = review.found
    if not (hidden := {i: role for i, role in found.used.items() if i in found.hidden_columns}):
        return
    names = [found.recipe.header[i] for i in hidden]
    message = (
        f"Check {listing(list(map(brief, names)))}: the workbook hides {'them' if names[1:] else 'it'}, yet "
        "the result comes from there."
    )
    offer = Offer("Use the columns in sight", {"columns": dict.fromkeys(hidden.values())})
    review.doubts.add("hidden", "hidden-columns", message, offers=[offer], facts=names)


def _struck_out(review: Review) -> None:
    """A struck-out number is refused. A struck-out name or remark may mean as much."""
    if names := [record.name for record in review.records if STRUCK in "".join(record.cells)]:
        message = f"Check {listing(names)}: some of the row is struck out, but it was counted."
        review.doubts.add(
            "hidden", "struck-row", message, names, [Offer("Leave them out", {"exclude": names})]
        )
    if headers := [review.header[i] for i in review.used if STRUCK in review.header[i]]:
        message = f"Check {listing(headers)}: the column's name is struck out, but it was used."
        review.doubts.add("hidden", "struck-column", message, facts=headers)


def check(review: Review) -> None:
    _sheets(review)
    _columns(review)
    _struck_out(review)
    for column, header in enumerate(review.header):
        cells = {} if review.found.columns[column].role else review.cells(column)
        if not (names := _marked_out(header, cells)):
            continue
        kept = {cell for name, cell in cells.items() if name not in names}
        choices = {"where": {header: kept.pop()}} if len(kept) == 1 else {"exclude": names}
        offers = [Offer("Leave them out", choices)]
        seen = (
            f"Check {listing(names)}: the workbook hides or filters out their rows"
            if header == HIDDEN
            else f"Check the column {header!r}: it seems to exclude {listing(names)}"
        )
        review.doubts.add(
            "hidden",
            "marked-out",
            f"{seen}, but every row was counted. Filter the rows to follow it.",
            names,
            offers,
            facts=[header],
        )
