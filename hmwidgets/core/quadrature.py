"""Tanh-sinh quadrature on (0, 1). Its nodes crowd towards the ends, where our integrands are least smooth."""

from __future__ import annotations

import numpy as np

from .checks import Array

REACH = 3.0  # nodes are evenly spaced from −REACH to REACH before they are mapped onto (0, 1)


def tanh_sinh(count: int) -> tuple[Array, Array]:
    """Nodes, symmetric about 1/2, and weights that add up to 1."""
    steps = np.linspace(-REACH, REACH, count)
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
    weights = np.cosh(steps) / np.cosh(np.pi / 2 * np.sinh(steps)) ** 2
    return nodes, weights / weights.sum()


def interpolate(values: Array, places: Array) -> Array:
    """From values at the nodes (last axis) to any places in (0, 1), by the six nearest nodes."""
    count = values.shape[-1]
    inside = np.clip(places, 1e-14, 1 - 1e-14)
    steps = np.arcsinh(np.log(inside / (1 - inside)) / np.pi)
    position = np.clip((steps + REACH) / (2 * REACH), 0, 1) * (count - 1)
    first = np.clip(position.astype(int) - 2, 0, count - 6)
    gaps = [position - first - k for k in range(6)]
    result = np.zeros((*values.shape[:-1], *places.shape))
    for k, scale in enumerate((-120, 24, -12, 12, -24, 120)):  # Lagrange's denominators
        others = gaps[:k] + gaps[k + 1 :]
        result += values[..., first + k] * (others[0] * others[1] * others[2] * others[3] * others[4] / scale)
    return result
