"""Whether the trials were meant to show non-inferiority. A margin is offered, never applied unasked."""

from __future__ import annotations

import math

from ...core.checks import brief
from ...core.doubts import Offer
from ...core.trials import RATIOS, benefit_sign
from ..cells import CellError
from ..lexicon.vocabulary import listed, spaced
from ..source import Question
from .review import Review


def _speaks_of_a_margin(text: str) -> bool:
    return any(found[0] != "ni" or "NI" in text for found in listed("margin").finditer(spaced(text)))


def _offers(review: Review, measure: str | None, benefit: str) -> list[Offer]:
    """The table's margin, if all rows share one and it is plainly on the scale of the reported estimates."""
    if not review.has("margin") or "estimate" not in review.used.values():
        return []
    column = review.found.candidates["margin"][0]
    try:
        values = {review.parser.number(cell).value for cell in review.values(column) if cell}
    except (CellError, Question):
        return []
    is_percent = any("%" in cell for cell in review.values(column))
    if len(values) != 1 or (value := values.pop()) == 0 or (measure in RATIOS and (is_percent or value < 0)):
        return []
    harm = -benefit_sign(benefit)
    if mentions_superiority := "superior" in spaced(review.header[column]):
        harm = -harm
    if measure in RATIOS and harm * math.log(value) <= 0:
        return []
    margin = value if measure in RATIOS else harm * abs(value)  # protocols state it without its sign
    claim = "superiority" if mentions_superiority else "non-inferiority"
    return [Offer(f"Test {claim} with the margin {margin:g}", {"margin": margin})]


def check(review: Review, measure: str | None, benefit: str) -> None:
    descriptive = [
        i for i, meaning in enumerate(review.found.columns) if meaning.role in (None, "outcome", "comparison")
    ]
    headers = [name for i, name in enumerate(review.header) if any(review.cells(i).values())]
    entries = [entry for i in descriptive if review.found.columns[i].holds_text for entry in review.values(i)]
    if text := next(filter(_speaks_of_a_margin, [*headers, *review.found.asides, *entries]), None):
        review.doubts.add(
            "margin",
            "mentioned",
            f"Check the claim: {brief(text)} points to a non-inferiority or other margin. None is set, so "
            "the trials were tested for benefit over no effect.",
            offers=_offers(review, measure, benefit),
            facts=[text],
        )
