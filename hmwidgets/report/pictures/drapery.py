"""Each trial's own p-value function, drawn faintly behind the combined one."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ...core.analysis import Analysis, workings
from ...core.checks import Array
from ...core.special import log_ndtr
from ...core.trials import effects_of
from ..words.sentences import trial_label
from .curves import with_sides
from .scene import Scene, Text, rows_to_show, shorten

MOST_HANDLES = 8  # with more trials, only the chosen one can be dragged
FLANK = 1.5  # standard errors from its estimate: where a trial's precision is dragged
_STEPS = np.array([0, 0.25, 0.5, 0.75, 1, 1.25, FLANK, 1.75, 2, 2.3, 2.6, 3, 3.4, 3.8, 4.3, 5, 6, 7.5, 38])
_Z = np.concatenate([-_STEPS[:0:-1], _STEPS])
Height = Callable[[Array], Array]


def _log_pvalue(z: Array, alternative: str) -> Array:
    """``z`` is the null value's distance from the estimate, in standard errors."""
    return with_sides(math.log(2) + log_ndtr(-abs(z)), -z, alternative)


def with_handles(analysis: Analysis, chosen: int) -> list[int]:
    """The trials whose estimates have handles, in order. The handle for the precision comes last."""
    return list(range(len(analysis.trials))) if len(analysis.trials) <= MOST_HANDLES else [chosen]


def flank_side(scene: Scene, estimate: float, alternative: str) -> int:
    """The side on which the curve falls, or else the one with more room."""
    if alternative != "two-sided":
        return -1 if alternative == "greater" else 1
    return -1 if scene.x.fraction(estimate) > 0.5 else 1


def draw_trials(
    scene: Scene, analysis: Analysis, height: Height, alternative: str, chosen: int | None
) -> None:
    estimate, se = effects_of(analysis.trials, "This picture")
    rows, up = rows_to_show(workings(analysis).z_before), height(_log_pvalue(_Z, alternative))
    scene.draw(
        "own" if len(rows) <= MOST_HANDLES else "own-many", estimate[rows, None] + se[rows, None] * _Z, up
    )
    for index in (index for index in rows.tolist() if analysis.trials.hypothetical[index]):
        scene.draw("what-if", estimate[index] + se[index] * _Z, up)
    peak = min(float(height(_log_pvalue(np.zeros(1), alternative))[0]), scene.y.high)
    scene.spots = {index: (float(estimate[index]), peak) for index in rows.tolist()}
    if chosen is None:
        return
    if not analysis.trials.hypothetical[chosen]:
        scene.draw("own-chosen", estimate[chosen] + se[chosen] * _Z, up)
    flank = FLANK * flank_side(scene, estimate[chosen], alternative)
    scene.handles = [(float(estimate[index]), peak) for index in with_handles(analysis, chosen)]
    at = (
        float(estimate[chosen] + flank * se[chosen]),
        float(height(_log_pvalue(np.array([flank]), alternative))[0]),
    )
    scene.handles.append(at)
    if 0 <= (across := scene.x.fraction(at[0])) <= 1 and at[1] <= scene.y.high:
        name = f"   {shorten(trial_label(analysis.trials, chosen), 20)}   ".replace(" " * 3, "\u00a0" * 3)
        is_to_the_right = across < 0.25 or (flank > 0 and across < 0.75)
        scene.texts.append(Text(*at, name, "start" if is_to_the_right else "end", -6))
