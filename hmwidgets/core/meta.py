"""Fixed-effect and random-effects meta-analysis, for comparison."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from . import checks
from .checks import Array
from .display import Displayed
from .harmonic import LOG_2
from .roots import first_crossing
from .tails import from_log
from .trials import Trials, benefit_sign, effects_of, normal_quantile, shown

MODELS = {
    "fixed": "Fixed-effect meta-analysis",
    "dersimonian-laird": "Random effects (DerSimonian–Laird)",
    "reml": "Random effects (REML)",
}


@dataclass(frozen=True, repr=False)
class MetaAnalysis(Displayed):
    """``estimate``, ``low`` and ``high`` are ratios for ratio data, ``se`` and ``tau2`` on the log scale.

    ``pvalue`` is two-sided, ``q`` is Cochran's Q and ``i2`` is I² in per cent.
    """

    model: str
    estimate: float
    low: float
    high: float
    level: float
    se: float
    pvalue: float
    log_pvalue: float
    q: float
    i2: float
    tau2: float


def pool(estimate: Array, variance: Array) -> tuple[float, float]:
    """The inverse-variance mean and its standard error."""
    precision = 1 / variance
    return float(precision @ estimate / precision.sum()), float(precision.sum() ** -0.5)


def cochran_q(estimate: Array, se: Array) -> float:
    return float((((estimate - pool(estimate, se**2)[0]) / se) ** 2).sum())


def _typical_variance(se: Array) -> float:
    precision = np.sort((se.min() / se) ** 2)
    # Σw − Σw²/Σw as a sum of products, which does not cancel when one trial dominates.
    spread = 2 * (precision[1:] @ np.cumsum(precision)[:-1]) / precision.sum()
    return float((len(se) - 1) / spread * se.min() ** 2)


def _reml(estimate: Array, se: Array) -> float:
    unit = float(np.median(se))
    y, variance = (estimate - estimate.mean()) / unit, (se / unit) ** 2

    def fit(tau2: Array) -> tuple[Array, Array, Array]:
        w = 1 / (variance + tau2[..., None])
        total = w.sum(axis=-1)
        return w, total, (y - ((w * y).sum(axis=-1) / total)[..., None]) ** 2

    def deviance_slope(tau2: Array) -> Array:
        w, total, squares = fit(tau2)
        return total - (w**2).sum(axis=-1) / total - (w**2 * squares).sum(axis=-1)

    # The likelihood can have several peaks: a grid finds the highest before it is refined.
    grid = np.append(0, np.geomspace(variance.min() / 1e4, 2 * np.ptp(y) ** 2 + variance.max(), 120))
    w, total, squares = fit(grid)
    best = int(np.argmin(np.log(total) + (w * squares - np.log(w)).sum(axis=-1)))
    if best == 0 and deviance_slope(grid[:1])[0] >= 0:
        return 0.0
    low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(first_crossing(deviance_slope, low, high)[0]) * unit**2


def between_trial_variance(estimate: Array, se: Array, model: str) -> float:
    if model == "fixed" or len(se) == 1:
        return 0.0
    if model == "reml":
        return _reml(estimate, se)
    return max(0.0, cochran_q(estimate, se) / (len(se) - 1) - 1) * _typical_variance(se)


def meta_analysis(
    trials: Trials, *, model: str = "fixed", level: float = 0.95, use: str = "estimates"
) -> MetaAnalysis:
    """Pool the trials' estimates.

    Parameters
    ----------
    model
        ``"fixed"``, ``"dersimonian-laird"`` or ``"reml"``.
    level
        The two-sided confidence level.
    use
        ``"reported"`` rebuilds each estimate from its reported p-value and standard error, as the
        paper does for Carvedilol.

    Examples
    --------
    Two equally precise trials pool to their average:

    >>> round(meta_analysis(Trials.from_estimates([0.2, 0.4], [0.1, 0.1])).estimate, 6)
    0.3
    """
    checks.choice("model", model, MODELS)
    level = checks.number("level", level, 0, 1)
    estimate, se = effects_of(trials, "A meta-analysis")
    if checks.choice("use", use, ("estimates", "reported")) == "reported":
        estimate = benefit_sign(trials.benefit) * trials.z * se
    tau2 = between_trial_variance(estimate, se, model)
    mean, error = pool(estimate, se**2 + tau2)
    # A fixed-effect model has no τ² of its own, so its I² is the usual one from Q.
    excess = between_trial_variance(estimate, se, "dersimonian-laird") if model == "fixed" else tau2
    i2 = 100 * excess / (excess + _typical_variance(se)) if excess else 0.0
    margin = normal_quantile(level) * error
    middle, low, high = shown(trials, np.array([mean, mean - margin, mean + margin])).tolist()
    log_p = float(LOG_2 + log_ndtr(-abs(mean) / error))
    q = cochran_q(estimate, se)
    return MetaAnalysis(model, middle, low, high, level, error, float(from_log(log_p)), log_p, q, i2, tau2)
