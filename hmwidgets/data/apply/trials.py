"""From a grid and a recipe to the trials' numbers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.checks import listing
from ...core.trials import Details, Trials, align_reported, benefit_sign
from ..grid import Grid
from ..recipe import Recipe
from . import pvalues
from .arms import has_arm_data
from .details import details_in
from .effect import Effect
from .effects import Effects, read_effects
from .scan import Scan, records_in


@dataclass(frozen=True)
class Applied:
    """The bare trials, with the scan that read them and each one's effect where it is complete."""

    trials: Trials
    scan: Scan
    effects: dict[str, Effect]


def _effects(scan: Scan) -> tuple[Effects | None, list[str]]:
    """The effects of the rows that give one, and the rows that give only a one-sided p-value."""
    main = scan.roles.get("estimate", scan.roles.get("correlation"))
    bare = [
        r.name
        for r in scan.records
        if scan.recipe.sided == "one" and not (r.filled(main) or has_arm_data(scan, r))
    ]
    if len(bare) == len(scan.records) or scan.has("o_minus_e"):
        bare = []
    with scan.only({record.name for record in scan.records} - set(bare)):
        return read_effects(scan), bare


def _scores(scan: Scan, effects: Effects | None) -> tuple[dict[str, float], bool]:
    """Each trial's z-score, and whether it comes from a reported test."""
    sign = benefit_sign(scan.recipe.benefit)
    towards = {name: sign * value for name, value in effects.estimates.items()} if effects else None
    complete = effects.complete if effects else None
    wald = {name: sign * effect.estimate / effect.se + 0.0 for name, effect in (complete or {}).items()}
    if scan.recipe.sided:
        return pvalues.read_pvalues(scan, towards, wald), True
    return (wald, False) if complete is not None else (pvalues.read_z_scores(scan, towards), True)


def apply(grid: Grid, recipe: Recipe, problems: dict[str, list[str]] | None = None) -> Applied:
    """``problems`` holds what is known to be wrong with rows already, to be reported with the rest."""
    scan = Scan(recipe, records_in(grid, recipe), problems=dict(problems or {}), file_notes=grid.notes)
    effects, bare = _effects(scan)
    scores, reported = _scores(scan, effects)
    pvalues.check_directions(scan, scores)
    scan.raise_problems()
    names = tuple(record.name for record in scan.records)
    z = np.array([scores[name] for name in names])
    if effects and recipe.sided == "one":
        towards = np.array(
            [benefit_sign(recipe.benefit) * effects.estimates.get(name, 0.0) for name in names]
        )
        z, turned = align_reported(z, towards, names)
        scan.doubts.update(dict.fromkeys(turned, ()))
    has_direction, known = effects is not None or recipe.sided != "one", (effects and effects.complete) or {}
    if bare:
        scan.notes.append(f"There is only a p-value for {listing(bare)}, so no interval can be given.")
        effects = None
    complete = effects.complete if effects else None
    trials = Trials(
        names=names,
        z=z,
        estimate=np.array([effects.estimates[name] for name in names]) if effects else None,
        se=np.array([complete[name].se for name in names]) if complete else None,
        measure=recipe.measure if effects else None,
        benefit=recipe.benefit if has_direction else None,
        reported=reported,
        _details=details_in(scan, complete, str(recipe.measure)) if complete else Details(),
    )
    return Applied(trials, scan, known)
