"""Whether the table was read as it was meant, and whether every trial is in."""

from __future__ import annotations

from ...core.checks import listing
from ...core.scope import NO_RESULT, NO_ROW
from ..apply.account import first_row, role_in_words
from .review import Review

GUESSED = "How to read this table was partly a guess."


def quoted(review: Review, columns: list[int], limit: int = 12) -> str:
    return listing([f"“{review.recipe.header[i][:80]}”" for i in columns], limit)


def check(review: Review) -> None:
    used = review.found.used
    if gaps := review.found.gaps:
        guesses = [f"{quoted(review, [i])} as {role_in_words(used[i])}" for i in gaps.not_understood]
        parts = [
            GUESSED,
            first_row(review.applied),
            guesses and f"The names left room for doubt, and were read so: {'; '.join(guesses)}.",
            gaps.has_odd_header and "Rows beside the column names were passed over.",
            gaps.unused and f"Not used: {quoted(review, gaps.unused)}.",
        ]
        review.doubts.add(
            "columns",
            "unsure",
            " ".join(part for part in parts if isinstance(part, str) and part),
            facts=[*(f"{review.recipe.header[i]}={role}" for i, role in used.items()), *gaps.unused],
        )
    for reason, cause, lack in ((NO_RESULT, "unreported", "result"), (NO_ROW, "absent", "row")):
        if names := [trial.name for trial in review.found.left_out if trial.reason == reason]:
            has, was = ("has", "was") if len(names) == 1 else ("have", "were")
            message = (
                f"{listing(names, 30)} {has} no {lack} for this outcome, and {was} left out. Check why: if a "
                "result went unreported because it was poor, the trials that remain overstate the evidence."
            )
            review.doubts.add("missing", cause, message, names)
