"""Curves of power and of the null distribution."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ...core.checks import Array
from ...core.simulation import NullSimulation
from ...core.special import erfc
from ...core.trials import normal_quantile
from .scene import Axis, Scene, Text, linear_axis, probability_axis


def chance_scene(
    across: Axis,
    label: str,
    curves: Mapping[str, tuple[Array, Array]],
    at: float,
    values: Mapping[str, float],
) -> Scene:
    """Each method's chance of success, with dots at the chosen place. A chance of exactly 0 is not drawn."""
    scene = Scene(across, linear_axis(0, 102, label, "%"), 270)
    scene.vertical("grey", at)
    for name, (x, chance) in reversed(list(curves.items())):
        scene.draw(name, x, np.where(chance > 0, 100 * chance, np.nan))
    for name, value in reversed(list(values.items())):
        scene.dots(f"{name}-dot", at, 100 * value)
    return scene


def null_scene(result: NullSimulation) -> Scene:
    edges = result.edges
    up = probability_axis(math.ceil(max(4, math.log10(result.draws) - 1)), "Share of the draws")
    scene = Scene(linear_axis(0, float(edges[-1]), "Test statistic X²"), up, 300)
    with np.errstate(divide="ignore"):
        heights = np.maximum(np.log(result.counts / result.draws), up.low)
    scene.draw("bars", np.repeat(edges, 2), [up.low, *np.repeat(heights, 2), up.low])
    scene.draw("ink", (edges[1:] + edges[:-1]) / 2, np.log(-np.diff(erfc(np.sqrt(edges / 2)))))
    five_percent = normal_quantile(0.95) ** 2
    scene.vertical("guide", five_percent)
    scene.texts.append(Text(five_percent + 0.15, up.high, "5% of χ²(1) lies beyond 3.84", drop=14))
    return scene
