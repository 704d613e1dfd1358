"""The plane of a design's first two trials: stop with success, run a third, or stop for futility."""

from __future__ import annotations

import math

import numpy as np

from ...core.checks import Array
from ...core.sequential.design import SequentialDesign, schedule_of
from .scene import Scene, Text, z_axis_in_pvalues

ZONES = {
    "zone-success": "Stop with success",
    "zone-third": "Run a third trial",
    "zone-futile": "Stop for futility",
}


def _edge(design: SequentialDesign, budget: float, top: float) -> Array:
    """Where the two costs add up to the budget, from the upper left to the lower right."""
    schedule = schedule_of(design)
    shares = 1 / (1 + np.exp(-np.linspace(-9, 9, 73)))
    costs = np.array([[0.0, *shares, 1.0][::-1], [0.0, *shares, 1.0]]) * budget
    return np.minimum(schedule.method.z_at_cost(costs, schedule.weights[:2, None]), top + 1)


def zones_scene(design: SequentialDesign, z: Array, names: tuple[str, str], reach: Array) -> Scene:
    """``z`` holds the results so far; the axes make room for ``reach``."""
    low, high = min(0, math.floor(reach.min())), max(4, math.ceil(reach.max() + 0.1))
    across, up = (z_axis_in_pvalues(low, high, f"One-sided p, {name} (stronger →)") for name in names)
    scene = Scene(across, up, 340)
    success, futility = (_edge(design, budget, high) for budget in (design.budgets[0], design.budgets[-1]))
    far, near = high + 1, low - 1
    scene.draw("zone-futile", [near, *futility[0], far, near], [far, *futility[1], near, near])
    scene.draw("zone-third", [*futility[0], *success[0, ::-1]], [*futility[1], *success[1, ::-1]])
    scene.draw("zone-success", [*success[0], far], [*success[1], far])
    scene.draw("grey", *futility)
    scene.draw(design.method, *success)
    span = high - low
    between = (success[1, -1] + futility[1, -1]) / 2
    scene.texts += [
        Text(high - span / 50, high - span / 14, ZONES["zone-success"], "end"),
        Text(high - span / 50, min(between, high - span / 6), ZONES["zone-third"], "end"),
        Text(low + span / 50, low + span / 14, ZONES["zone-futile"]),
    ]
    scene.handles = [(float(z[0]), float(z[1]))] if len(z) > 1 else []
    scene.spots = dict.fromkeys(range(2), *scene.handles) if scene.handles else {}
    if len(z) == 1:
        scene.vertical("guide", float(z[0]))
    return scene
