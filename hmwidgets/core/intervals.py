"""Confidence limits by inverting the harmonic mean test. Ratios are on the log scale."""

from __future__ import annotations

import math

import numpy as np

from .checks import Array
from .harmonic import critical_root
from .roots import first_crossing
from .special import ndtri


def _distance_beyond(gaps: list[float], spreads: list[float], target: float) -> float:
    """Solve (Σ spread² / (gap + u)²)^(-1/2) = target for u.

    The left side is increasing and concave, so Newton's method from the left cannot overshoot.
    Plain floats beat arrays severalfold at the usual handful of trials.
    """
    u = max(target * spread - gap for gap, spread in zip(gaps, spreads, strict=True))
    for _ in range(100):
        total = slope = 0.0
        for gap, spread in zip(gaps, spreads, strict=True):
            term = (spread / (gap + u)) ** 2
            total += term
            slope += term / (gap + u)
        step = (target * math.sqrt(total) - 1) * total / slope
        u += step
        if step <= 1e-13 * u:
            break
    return u


def _outer_limits(estimate: Array, se: Array, weights: Array, root: float) -> tuple[float, float]:
    """Where √X² reaches ``root`` below the smallest estimate and above the largest."""
    points = estimate.tolist()
    smallest, largest = min(points), max(points)
    if root == 0:
        return smallest, largest
    root_weights = np.sqrt(weights)
    spreads, target = (root_weights * se).tolist(), root / sum(root_weights.tolist())
    return (
        smallest - _distance_beyond([point - smallest for point in points], spreads, target),
        largest + _distance_beyond([largest - point for point in points], spreads, target),
    )


def harmonic_limits(estimate: Array, se: Array, weights: Array, tail: float) -> tuple[float, float, float]:
    """The limits that each miss with probability ``tail``, and the probability really attained.

    No limit can miss more often than 1/2ⁿ: the range of the estimates is the shortest interval.
    """
    n = len(estimate)
    return *_outer_limits(estimate, se, weights, critical_root(n, tail)), min(tail, 0.5**n)


def direction_free_limits(
    estimate: Array, se: Array, weights: Array, level: float
) -> list[tuple[float, float]]:
    """The stretches in which X² stays below its χ²(1) quantile."""
    root = float(-ndtri((1 - level) / 2))
    order = np.argsort(estimate)
    points = estimate[order]
    spreads = (np.sqrt(weights) * se)[order] * root / np.sqrt(weights).sum()

    def summed(mu: Array, power: int) -> Array:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            distance = points - mu[..., None]
            return ((spreads / distance) ** 2 / distance ** (power - 2)).sum(axis=-1)

    # μ belongs to the set where the sum exceeds 1. The sum is convex between neighbouring estimates,
    # and the two neighbours alone already keep it above 1 across any narrow gap.
    wide = np.diff(points) > (spreads[:-1] ** (2 / 3) + spreads[1:] ** (2 / 3)) ** 1.5
    left, right = points[:-1][wide], points[1:][wide]
    lowest = first_crossing(lambda mu: summed(mu, 3), left, right)
    holes = summed(lowest, 2) < 1
    ends = first_crossing(lambda mu: 1 - summed(mu, 2), left[holes], lowest[holes])
    starts = first_crossing(lambda mu: summed(mu, 2) - 1, lowest[holes], right[holes])
    low, high = _outer_limits(estimate, se, weights, root)
    return list(zip([low, *starts.tolist()], [*ends.tolist(), high], strict=True))
