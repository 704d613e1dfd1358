"""Whether the rows test one hypothesis, and whether it is the one that the user means."""

from __future__ import annotations

import re

from ...core.checks import brief, listing
from ..propose.columns.evidence import with_role
from ..propose.columns.headers import is_another_quantity, is_harmless
from ..propose.columns.vocabulary import spaced
from ..propose.columns.words import compared, is_control, stem_of
from ..propose.offers import offer_of
from ..propose.sides import arm_names
from .review import Review

_MAIN_ROLES = ("estimate", "events_treatment", "percent_treatment", "mean_treatment")
_NO_OUTCOME = {"n", "no", "number", "events", "sd", "total", "persontime", "crude", "unadjusted", "pooled"}


def _other_outcomes(review: Review) -> None:
    layout, header = review.layout, review.header
    taken = [column for column, role in review.used.items() if role in _MAIN_ROLES]
    if not taken or layout.is_revman or any(review.options.columns.get(role) for role in _MAIN_ROLES):
        return
    role, stem = review.used[taken[0]], stem_of(header[taken[0]])
    rivals = [i for i in layout.candidates.get(role, ()) if (stem_of(header[i]) ^ stem) - _NO_OUTCOME]
    unknown = [
        i
        for i in with_role(layout.meanings, None)
        if not (is_harmless(header[i]) or is_another_quantity(header[i]))
        and (layout.sample.holds_intervals(i) if role == "estimate" else layout.sample.holds_fractions(i))
    ]
    if others := [i for i in (*rivals, *unknown) if i not in review.used]:
        review.doubts.add(
            "outcome",
            "other-columns",
            f"Check the outcome: {header[taken[0]]!r} was analysed, and "
            f"{listing([repr(header[i]) for i in others])} may hold another.",
            offers=[
                offer_of(i, role, layout.sample) for i in others[:4] if i in rivals or role == "estimate"
            ],
            facts=[header[i] for i in (taken[0], *others)],
        )


def _drug(label: str) -> str:
    """Its first word, so that doses and schedules do not count as other treatments."""
    return next(iter(re.findall(r"[a-z]{2,}", spaced(label))), "")


def _other_hypotheses(review: Review) -> None:
    layout, treatments = review.layout, {}
    for record in review.records:
        sides = arm_names(review.draft, record)[:: -1 if record.name in review.turned else 1]
        for column in layout.candidates.get("comparison", ())[:1]:
            sides = tuple(stated) if len(stated := compared(record.cells[column])) > 1 else sides
        treatment = next((side for side in sides if not is_control(side)), "") if sides[0] else ""
        treatments[_drug(treatment)] = treatment
    treatments.pop("", None)
    if len(treatments) > 1 and "outcome" not in review.options.columns:
        names = listing(list(map(brief, treatments.values())), 6)
        review.doubts.add(
            "outcome",
            "other-treatments",
            f"Check that the rows test one claim: they compare different treatments, {names}.",
            facts=sorted(treatments),
        )


def check(review: Review) -> None:
    _other_outcomes(review)
    _other_hypotheses(review)
