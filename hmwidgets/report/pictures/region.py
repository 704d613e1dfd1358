"""Rejection regions for two trials, given any others, in the p-value plane and the z plane."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ...core.analysis import Analysis, workings
from ...core.checks import Array, listing
from ...core.methods import CONVENTIONAL, HARMONIC, METHODS
from ...core.power import expected_z
from ..words.sentences import in_sentence, trial_label
from .scene import LOG_10, Scene, linear_axis, probability_axis, shorten

_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 49))
_CONTOUR_RADII = np.sqrt(-2 * np.log1p(-np.array([[0.5], [0.8], [0.95]])))


@dataclass(frozen=True)
class Plane:
    """What the boundaries depend on, which the point is not. ``weights`` ends with the pair's."""

    others: tuple[float, ...]
    weights: tuple[float, ...]
    inflation: tuple[float, float]
    alpha: float

    @classmethod
    def of(cls, analysis: Analysis, pair: Sequence[int]) -> Plane:
        rest = [index for index in range(len(analysis.z)) if index not in pair]
        first, second = workings(analysis).inflation[list(pair)].tolist()
        weights = workings(analysis).weights[[*rest, *pair]]
        return cls(tuple(analysis.z[rest].tolist()), tuple(weights.tolist()), (first, second), analysis.alpha)

    def needed(self, name: str, axis: int, given: Array) -> Array:
        """The z that the trial on one axis needs, for each z of the trial on the other."""
        method, weights = METHODS[name], np.array(self.weights)
        if axis == 0:
            weights[-2:] = weights[:-3:-1].copy()
        others = np.empty((len(given), len(weights) - 1))
        others[:, :-1], others[:, -1] = self.others, given / self.inflation[1 - axis]
        return method.needed_z(others, method.usable(weights), self.alpha) * self.inflation[axis]

    def necessary(self, name: str) -> tuple[float, float]:
        first, second = (float(self.needed(name, axis, np.array([np.inf]))[0]) for axis in (0, 1))
        return first, second


@lru_cache(maxsize=16)
def boundary(plane: Plane, name: str, low: float, high: float) -> Array:
    """The curve (z₁, z₂), sampled along both axes so that its steep and its flat end are smooth."""
    grid = np.linspace(low - 2, high + 0.5, 64)
    corners = plane.needed(name, 0, np.array([np.inf, -np.inf]))
    corners = corners[np.isfinite(corners)]
    across = np.concatenate([grid, corners - 1e-9, corners + 1e-9])
    points = np.hstack([[across, plane.needed(name, 1, across)], [plane.needed(name, 0, grid), grid]])
    points = points[:, ((points > low - 6) & (points < high + 2)).all(axis=0)]
    return points[:, np.argsort(points[0] - points[1])]


def missing_curves(plane: Plane, methods: Sequence[str], low: float) -> str:
    """Why some methods have no curve in the picture, as sentences that each start with a space."""
    reasons: dict[str, list[str]] = {}
    for name in methods:
        at_best, at_worst = plane.needed(name, 1, np.array([np.inf, low - 2]))
        if at_best == np.inf:
            reasons.setdefault("the other trials already rule success out", []).append(
                METHODS[name].in_sentence(len(plane.weights), plane.alpha)
            )
        elif at_worst <= low - 2:
            reasons.setdefault("every point in view succeeds", []).append(
                METHODS[name].in_sentence(len(plane.weights), plane.alpha)
            )
    return "".join(f" No curve for {listing(names)}: {reason}." for reason, names in reasons.items())


def z_range(analysis: Analysis, pair: Sequence[int]) -> tuple[float, int]:
    """The lowest z in view, and how many decades of p are."""
    z = [*workings(analysis).unwidened.z[list(pair)], *workings(analysis).z_before[list(pair)]]
    typical = HARMONIC.sufficient_z(np.ones(len(analysis.z)), analysis.alpha)
    top = max(3.0, 2.2 * typical, *z)
    return min(-1.0, math.floor(min(z))), math.ceil(-log_ndtr(-top) / LOG_10 - 1e-6)


def default_pair(analysis: Analysis) -> tuple[int, ...]:
    """The two weakest trials, whose regions have most to show."""
    return tuple(sorted(np.argsort(workings(analysis).z_before, kind="stable")[:2].tolist()))


def _axis_name(analysis: Analysis, index: int) -> str:
    label = trial_label(analysis.trials, index)
    if all(analysis.trials.hypothetical):
        label = analysis.trials.names[index]
    return shorten(in_sentence(label), 24)


def region_scenes(
    analysis: Analysis,
    pair: Sequence[int],
    methods: Sequence[str],
    view: tuple[float, int],
    *,
    bounds: bool = True,
    trial_power: float | None = None,
) -> tuple[Scene, Scene]:
    plane, (low, decades) = Plane.of(analysis, pair), view
    high = float(-ndtri_exp(-decades * LOG_10))
    names = [_axis_name(analysis, index) for index in pair]
    z_plane = Scene(
        linear_axis(low, high, f"z-score, {names[0]}"), linear_axis(low, high, f"z-score, {names[1]}")
    )
    if CONVENTIONAL.name in methods and (edge := boundary(plane, CONVENTIONAL.name, low, high)).size:
        z_plane.draw("shade", [*edge[0], high + 1], [*edge[1], high + 1])
    if trial_power is not None:
        rings = _CONTOUR_RADII * _CIRCLE
        z_plane.draw("grey", expected_z(trial_power) + rings.real, expected_z(trial_power) + rings.imag)
    if bounds:
        first, second = plane.necessary(HARMONIC.name)
        if math.isfinite(first):
            z_plane.draw(
                "bound", [[first, first], [low - 5, high + 1]], [[low - 5, high + 1], [second, second]]
            )
    for name in reversed(methods):
        x, y = boundary(plane, name, low, high)
        z_plane.draw(name, x, y)
        if bounds and len(x) and x[0] <= y[0] and x[-1] >= y[-1]:
            diagonal = np.interp(0, x - y, x)
            z_plane.dots(f"{name}-dot", diagonal, diagonal)
    across, up = (probability_axis(decades, f"One-sided p, {name}") for name in names)
    p_plane = Scene(across, up)
    p_plane.strokes = {style: (log_ndtr(-x), log_ndtr(-y)) for style, (x, y) in z_plane.strokes.items()}
    z1, z2 = workings(analysis).unwidened.z[list(pair)].tolist()
    z_plane.handles, p_plane.handles = [(z1, z2)], [(float(log_ndtr(-z1)), float(log_ndtr(-z2)))]
    return p_plane, z_plane
