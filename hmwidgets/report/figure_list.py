"""Which figures an analysis can be saved as. ``figures.py`` draws them."""

from __future__ import annotations

from ..core.absolute import effect_if_known
from ..core.analysis import Analysis

FIGURES = {
    "effect": "p-value function and forest plot",
    "region": "Rejection regions",
    "sensitivity": "Tipping points",
    "forest": "Forest plot",
    "absolute": "Patients with and without treatment",
    "budget": "Evidence budget",
    "count": "Trials with a real effect",
}
DESCRIBING = ("forest", "absolute")
NEEDS = {"effect": "estimates with standard errors or limits", "region": "at least two trials"}
NEEDS["forest"] = NEEDS["effect"]
NEEDS["absolute"] = "odds, risk or hazard ratios or risk differences, and counts or a baseline"


def available(analysis: Analysis) -> list[str]:
    has_estimates = analysis.trials.se is not None
    possible = {"effect": has_estimates, "forest": has_estimates, "region": len(analysis.trials) > 1}
    possible["absolute"] = effect_if_known(analysis) is not None
    if analysis.side_effect:
        return [name for name in DESCRIBING if possible[name]]
    return [name for name in FIGURES if possible.get(name, True)]
