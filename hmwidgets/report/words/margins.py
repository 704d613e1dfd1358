"""A margin said back in words, in the unit of the trials' table, so that a slip leaps out."""

from __future__ import annotations

from ...core.analysis import Analysis, workings
from ...core.margins import unit_of
from . import numbers
from .sentences import chance_or_risk

_COMPARED = {
    "HR": "hazard",
    "OR": "odds",
    "RR": "risk",
    "IRR": "rate",
    "WR": "wins",
    "RD": "risk",
    "MD": "mean",
}


def _distance(margin: float, unit: str) -> str:
    if unit == "ratio" and margin >= 2:
        return f"{numbers.plain(margin, 6)} times that on control"
    if unit == "ratio":
        side = "higher" if margin > 1 else "lower"
        return f"{numbers.plain(100 * abs(margin - 1), 4)}% {side} than on control"
    size = numbers.plain(abs(margin) * (100 if unit == "proportion" else 1), 6)
    name = {"own": "", "sd": " standard deviation"}.get(unit, " percentage point")
    plural, own = "s" if bool(name) and size != "1" else "", ", in the table's own unit" if not name else ""
    return f"{size}{name}{plural} {'higher' if margin > 0 else 'lower'} than on control{own}"


def margin_in_words(analysis: Analysis) -> str:
    steps, trials = workings(analysis), analysis.trials
    if analysis.margin is None or steps.null == 0:
        return ""
    unit = unit_of(trials)
    if unit == "efficacy":
        return f"The margin asks for an efficacy above {numbers.plain(100 * (1 - analysis.margin), 6)}%."
    compared = _COMPARED.get(str(trials.measure), "outcome")
    subject = f"the {chance_or_risk(trials) if compared == 'risk' else compared} on treatment"
    distance = _distance(analysis.margin, unit)
    if steps.tests_non_inferiority:
        return f"The margin allows {subject} to be up to {distance}."
    return f"The margin asks for {subject} to be more than {distance}."
