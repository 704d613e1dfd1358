"""The steps from trials and settings to a verdict, each worked out once."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from . import checks, meta
from .checks import Array
from .doubts import Doubt
from .methods import Method
from .tails import from_log
from .trials import (
    Trials,
    against_margin,
    benefit_sign,
    effects_of,
    from_estimates_only,
    on_calculation_scale,
    real,
    with_z,
)

Weights = str | tuple[float, ...]


@dataclass(frozen=True)
class Outcome:
    """What one method makes of the trials."""

    method: Method
    log_pvalue: float
    lower_bound: float
    log_threshold: float
    success: bool
    ignores_weights: bool
    title: str = ""
    despite_harm: bool = False  # it succeeds although a trial points the other way

    @property
    def pvalue(self) -> float:
        return float(from_log(self.log_pvalue))


@dataclass(frozen=True, eq=False)
class Workings:
    """The fields are the checked arguments of ``analyze``; ``weighting`` is its ``weights``."""

    trials: Trials
    method: Method
    weighting: Weights
    alpha: float
    use: str
    heterogeneity: str
    margin: float | None
    _outcomes: dict[str, Outcome] = field(default_factory=dict, init=False)

    @cached_property
    def null(self) -> float:
        """The effect that is tested against, on the scale of the calculation."""
        return 0.0 if self.margin is None else on_calculation_scale(self.trials, "margin", self.margin)

    @property
    def tests_non_inferiority(self) -> bool:
        return benefit_sign(self.trials.benefit) * self.null < 0

    @cached_property
    def unwidened(self) -> Trials:
        """The trials with their own z-scores: against the margin, or else as ``use`` says."""
        if self.margin is not None:
            return against_margin(self.trials, self.null)
        return from_estimates_only(self.trials) if self.use == "estimates" else self.trials

    @cached_property
    def z_before(self) -> Array:
        """The z-scores before these same trials were moved. Layouts follow them, so a drag moves no axis."""
        before = real(self.trials) if real(self.trials).names == self.trials.names else self.trials
        return before.z if self.margin is None else against_margin(before, self.null).z

    def with_pvalue(self, index: int, p: float, trials: Trials | None = None) -> Trials:
        """What-if trials in which one has this p-value against whatever is being tested."""
        trials = trials or self.trials
        shift = 0.0 if trials.se is None else benefit_sign(trials.benefit) * self.null / trials.se[index]
        return with_z(trials, index, shift - ndtri(p))

    @cached_property
    def widening(self) -> dict[str, float]:
        """The estimated heterogeneity, as arguments of ``Trials.widened``; empty if none is allowed for."""
        if self.heterogeneity == "none":
            return {}
        estimate, se = effects_of(self.trials, "Allowing for heterogeneity", "heterogeneity")
        if self.heterogeneity == "additive":
            return {"tau2": meta.between_trial_variance(estimate, se, "reml")}
        degrees_of_freedom = max(1, len(se) - 1)
        return {"phi": max(1.0, meta.cochran_q(estimate, se) / degrees_of_freedom)}

    @cached_property
    def tested(self) -> Trials:
        """The trials as the test sees them: after any widening."""
        return self.unwidened.widened(**self.widening) if self.widening else self.unwidened

    @cached_property
    def inflation(self) -> Array:
        """Each trial's own z-score over its tested one."""
        if self.tested.se is None or self.unwidened.se is None:
            return np.ones(len(self.trials))
        return self.tested.se / self.unwidened.se

    @cached_property
    def weights(self) -> Array:
        """One weight a trial; the largest is 1."""
        if self.weighting == "precision":
            _, se = effects_of(self.tested, "Weighting by precision", "weights")
            return (se.min() / se) ** 2
        given = None if self.weighting == "equal" else self.weighting
        return checks.relative_weights(given, self.trials.names)

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        """Those about the trials and the method, accepted in the analysis or not."""
        found = tuple(d for d in self.trials.doubts if d.kind != "margin" or self.margin is None)
        if not self.outcome().despite_harm:
            return found
        names = tuple(name for name, z in zip(self.trials.names, self.tested.z, strict=True) if z < 0)
        side = "the wrong way from the margin" if self.null else "to harm"
        message = (
            f"Check the method: {self.method.in_sentence(len(self.trials), self.alpha)} succeeds although "
            f"{checks.listing(names)} point{'s' * (len(names) == 1)} {side}."
        )
        return *found, Doubt("method", message, names)

    def outcome(self, method: Method | None = None) -> Outcome:
        """The p-value and verdict of a method; by default the chosen one."""
        method = method or self.method
        if method.name not in self._outcomes:
            z, weights = self.tested.z, method.usable(self.weights)
            log_p = method.log_pvalue(z, weights)
            success = bool(method.succeeds(z, weights, self.alpha, log_p))
            self._outcomes[method.name] = Outcome(
                method,
                float(log_p),
                lower_bound=0.5 ** len(z) if np.isnan(log_p) else math.nan,
                log_threshold=float(method.log_threshold(weights, self.alpha)),
                success=success,
                ignores_weights=self.weighting != "equal" and not method.takes_weights,
                title=method.title(len(z), self.alpha),
                despite_harm=success and bool((z < 0).any()),
            )
        return self._outcomes[method.name]

    def log_pvalue_at(self, null: Array, alternative: str) -> Array:
        """The p-value function, at null values on the scale of the calculation."""
        estimate, se = effects_of(self.tested, "A p-value function")
        z = (estimate - np.asarray(null)[..., None]) / se
        return self.method.log_pvalue_for(alternative, z, self.weights, benefit_sign(self.trials.benefit))
