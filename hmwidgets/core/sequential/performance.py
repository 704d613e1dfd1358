"""A design's power and expected number of trials, worked out backwards from its last trial.

After each trial, both depend only on the cost so far. They are smooth between two budgets, so each such
stretch keeps them at quadrature nodes. Unlike a lattice, this keeps its relative accuracy under the null.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..checks import Array
from ..quadrature import interpolate, tanh_sinh
from ..special import ndtr, ndtri
from .spending import Schedule

_GRID, _ = tanh_sinh(97)
_NODES, _NODE_WEIGHTS = tanh_sinh(49)
_STOPPED = None  # a stretch in which the programme has succeeded, or which it cannot reach


def performance(schedule: Schedule, budgets: Sequence[float], means: Array) -> tuple[float, float]:
    """The power and the expected number of trials, if each z is N(mean, 1)."""
    method, stretches = schedule.method, list(pairwise([0.0, *budgets]))

    def before(trial: int, so_far: Array, after: list[Array | None]) -> Array:
        weight, mean = schedule.weights[trial], means[trial]
        result = np.array([np.zeros(len(so_far)), np.ones(len(so_far))])
        for (low, high), values in zip(stretches, after, strict=True):
            first, last = (ndtr(mean - method.z_at_cost(end - so_far, weight)) for end in (low, high))
            chance = last - first  # of landing in this stretch
            if values is None:
                result[0] += chance
            elif chance.any():
                z = mean - ndtri(np.clip(first[:, None] + chance[:, None] * _NODES, 1e-300, 1 - 1e-16))
                places = (so_far[:, None] + method.cost(z, weight) - low) / (high - low)
                result += chance * (interpolate(values, places) @ _NODE_WEIGHTS)
        return result

    outlook: list[Array | None] = [_STOPPED] * len(stretches)
    for done in range(schedule.looks[-1] - 1, 0, -1):
        looks_passed = sum(look <= done for look in schedule.looks)
        outlook = [
            _STOPPED if index < looks_passed else before(done, low + (high - low) * _GRID, outlook)
            for index, (low, high) in enumerate(stretches)
        ]
    power, trials = before(0, np.zeros(1), outlook)[:, 0]
    return float(min(max(power, 0.0), 1.0)), float(trials)
