"""Whether the numbers are of the kind that they were read as."""

from __future__ import annotations

import re

from ...core.checks import brief, listing
from ...core.doubts import Offer
from ..lexicon.words import tokens_of
from .review import Review


def _few_degrees_of_freedom(review: Review) -> None:
    """Read as normal, a t statistic overstates the evidence."""
    if not {"se", "variance", "z"} & set(review.used.values()):
        return
    for header, cells in review.entries(r"d\.?f\.?|degrees of freedom"):
        names = [name for name, cell in cells.items() if re.fullmatch(r"[12]?\d([.,]\d+)?", cell)]
        if names:
            review.doubts.add(
                "scale",
                "few-degrees-of-freedom",
                f"Check {listing(names)}: the column {header!r} gives fewer than 30 degrees of freedom. "
                "Standard errors and z-scores are taken as normal, which overstates a t test's evidence. "
                "Base the verdict on the trials' own p-values, with their sides stated.",
                names,
                facts=[header],
            )


def _z_beside_a_spread(review: Review) -> None:
    used = {role: review.header[column] for column, role in review.used.items()}
    if "z" in used and "estimate" not in used and (review.has("se") or review.has("variance")):
        review.doubts.add(
            "scale",
            "z-with-se",
            f"Check the column {used['z']!r}: it was read as z-scores, but a z-score has no standard error.",
            offers=[
                Offer("They are estimates", {"columns": {"estimate": used["z"]}, "measure": "difference"})
            ],
            facts=[used["z"]],
        )


def _small_percentages(review: Review) -> None:
    columns = [column for column, role in review.used.items() if role.startswith("percent")]
    cells = [cell for column in columns for cell in review.cells(column).values()]
    if cells and all(re.fullmatch(r"0?[.,]\d+|[01]", cell) for cell in cells):
        review.doubts.add(
            "scale",
            "small-percentages",
            "Check the percentages: none is above 1, so they may be fractions. They were read as written: "
            "0.5 is half a per cent, not 50%.",
        )


def _time_for_patients(review: Review) -> None:
    roles = set(review.used.values())
    counted = "events_control" in roles and "time_control" not in roles
    if counted and review.recipe.measure != "IRR":
        for text in [text for text in review.found.asides if "persontime" in tokens_of(text)][:1]:
            message = (
                f"Check the totals: {brief(text, 100)} speaks of person-time, but they were read as patients."
            )
            review.doubts.add("scale", "person-time", message, facts=[text])


def check(review: Review) -> None:
    _few_degrees_of_freedom(review)
    _z_beside_a_spread(review)
    _small_percentages(review)
    _time_for_patients(review)
    if review.parser.thousands:
        message = (
            f"Check numbers such as {review.parser.thousands}: they were read as thousands, not as decimals."
        )
        review.doubts.add("scale", "thousands", message, facts=[review.parser.thousands])
