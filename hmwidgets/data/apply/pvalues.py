"""Reported p-values and z-scores: their sides, their direction and their agreement with the estimates."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ...core.checks import listing
from ...core.special import ndtri
from ...core.trials import benefit_sign
from ..cells import clean
from ..source import Question
from .scan import Record, RowError, Scan

_FOR_OR_AGAINST = {
    1: r"benefit\w*|better|for|(favou?rs? )?(the )?(treatment|experimental|intervention|drug)",
    -1: r"harm\w*|worse|against|(favou?rs? )?(the )?(control|placebo|comparator)",
}
_UP_OR_DOWN = {1: r"\+1?|1|higher|increased?|up", -1: r"-1?|lower|decreased?|reduc\w+|down"}
_PLUS_OR_MINUS = {1: r"pos(itive)?", -1: r"neg(ative)?"}
_YES_OR_NO = {1: r"y(es)?|true", -1: r"no?|false"}


def stated_direction(scan: Scan, record: Record, column: int) -> int:
    """+1 if the cell says that the trial points towards benefit, -1 if away."""
    benefit = scan.recipe.benefit
    vocabularies = [(_FOR_OR_AGAINST, 1), (_UP_OR_DOWN, benefit_sign(benefit))]
    if benefit == "higher":  # otherwise a "positive" trial and a positive effect are opposites
        vocabularies.append((_PLUS_OR_MINUS, 1))
    if scan.recipe.yes_is_benefit:
        vocabularies.append((_YES_OR_NO, 1))
    for patterns, orientation in vocabularies:
        for sign, pattern in patterns.items():
            if re.fullmatch(pattern, clean(record.cells[column])):
                return sign * orientation
    raise record.fail(column, "is not a clear direction; write benefit or harm")


def read_pvalues(
    scan: Scan, towards_benefit: Mapping[str, float] | None, fallback: Mapping[str, float]
) -> dict[str, float]:
    """z-scores from p-values of known sides. ``fallback`` has the z for rows without a usable p."""
    column, one_sided = scan.required("p", "the p-value"), scan.recipe.sided == "one"
    direction = None if one_sided or towards_benefit is not None else scan.column("direction")
    if not one_sided and towards_benefit is None and direction is None:
        raise Question(
            "Two-sided p-values do not show the direction of each result. Add a column with each trial's "
            "estimate, or a column Direction that says benefit or harm.",
            "columns",
        )
    limits, replaced, signless = [], [], []

    def read(record: Record) -> float:
        unusable = re.fullmatch(r"(p ?)?[>≥].*|n\.?s\.?|0([.,]0*)?", clean(record.cells[column]))
        if record.name in fallback and (unusable or not record.filled(column)):
            replaced.append(record.name)
            return fallback[record.name]
        p, is_limit = record.read(column, scan.parser.pvalue)
        if is_limit:
            limits.append(f"{record.name} ({record.cells[column]})")
        if one_sided:
            if p.value == 1:
                raise record.fail(column, "cannot be exactly 1 if it is one-sided")
            return float(0.0 - ndtri(p.value))
        if direction is not None:
            return float(-ndtri(p.value / 2)) * stated_direction(scan, record, direction) + 0.0
        effect = (towards_benefit or {}).get(record.name, 1.0)
        if effect == 0 and p.value < 1:
            signless.append(record.name)
        return float(-ndtri(p.value / 2)) * ((effect > 0) - (effect < 0)) + 0.0

    scores = scan.each(read)
    scan.reading.append(
        "The p-values are one-sided." if one_sided else "The p-values are two-sided and were made one-sided."
    )
    for names, note in (
        (limits, "Only an upper limit is given for the p-value of {}; that limit was used."),
        (replaced, "There is no exact p-value for {}; the estimate was tested instead."),
        (signless, "The estimate of {} shows no direction, so its one-sided p-value was set to 0.5."),
    ):
        scan.notes += [note.format(listing(names, 1000))] if names else []
    return scores


def states_benefit(record: Record, column: int) -> bool:
    """Whether a direction is given as benefit or harm, and not as up or down."""
    return any(re.fullmatch(pattern, clean(record.cells[column])) for pattern in _FOR_OR_AGAINST.values())


def read_z_scores(scan: Scan, towards_benefit: Mapping[str, float] | None) -> dict[str, float]:
    column = scan.required("z", "the z-score")
    scores = scan.each(lambda record: record.read(column, scan.parser.number).value)
    if towards_benefit is None:
        scan.reading.append("A positive z-score means a higher value under treatment.")
        return {name: benefit_sign(scan.recipe.benefit) * z + 0.0 for name, z in scores.items()}
    scan.reading.append("Each z-score takes its direction from the estimate.")
    return {name: abs(z) * float(np.sign(towards_benefit.get(name, 1))) for name, z in scores.items()}


def check_directions(scan: Scan, scores: Mapping[str, float]) -> None:
    """A direction column that was not needed must still agree with the results."""

    def check(record: Record) -> None:
        z, column = scores.get(record.name, 0.0), scan.roles["direction"]
        try:
            stated = stated_direction(scan, record, column)
        except RowError:
            return
        if stated * z < 0:
            raise record.fail(
                column,
                f"contradicts the result, which points {'towards' if z > 0 else 'away from'} benefit; "
                "check its sign and the direction of benefit",
            )

    if scan.has("direction"):
        scan.each(check)
