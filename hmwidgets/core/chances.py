"""The chance that trials with z ~ N(mean, 1) succeed together, where no formula gives it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .checks import Array
from .quadrature import tanh_sinh
from .special import ndtr

Boundary = Callable[[Array, Array, float], Array]  # a method's needed_z
CostInverse = Callable[[Array, Array], Array]  # a method's z_at_cost

_CELLS = 512

_NODES, _NODE_WEIGHTS = tanh_sinh(241)


def by_quadrature(needed_z: Boundary, means: Array, weights: Array, alpha: float) -> Array:
    """For two trials: integrate the second one's chance over the first one's z."""
    hopeless, certain = needed_z(np.array([[np.inf], [-np.inf]]), weights[::-1], alpha)
    first, second = means[:, :1], means[:, 1:]
    low = max(hopeless, first.min() - 7)
    width = max(0.0, min(certain, first.max() + 7) - low)
    z = low + width * _NODES
    density = np.exp(-((z - first) ** 2) / 2) / np.sqrt(2 * np.pi)
    chance = ndtr(second - needed_z(z[:, None], weights, alpha))
    return width * (density * chance) @ _NODE_WEIGHTS + ndtr(first[:, 0] - certain)


def by_convolution(z_at_cost: CostInverse, budget: float, means: Array, weights: Array) -> Array:
    """Round each cost to a lattice that ends at the budget, and convolve. Only the second trial differs."""
    edges = (np.arange(_CELLS) + 0.5) * budget / (_CELLS - 0.5)
    # Damping keeps sums beyond the budget from wrapping round in the Fourier transform.
    damping = 1e-4 ** (np.arange(_CELLS) / _CELLS)

    def spectrum(trial: int) -> Any:
        within = ndtr(np.sign(budget) * (means[:, trial, None] - z_at_cost(edges, weights[trial])))
        return np.fft.rfft(np.diff(within, prepend=0) * damping, 2 * _CELLS)

    usual = spectrum(0)
    alike = weights[0] == weights[1] and np.array_equal(means[:, 0], means[:, 1])
    total = usual ** (len(weights) - 1) * (usual if alike else spectrum(1))
    within_budget = np.fft.irfft(total)[:, :_CELLS] @ (1 / damping)
    return within_budget if budget > 0 else 1 - within_budget
