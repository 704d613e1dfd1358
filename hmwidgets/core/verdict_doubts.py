"""The doubts that come from the settings of an analysis, and not from its table."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from typing import TYPE_CHECKING

from .checks import InputError, listing
from .doubts import Doubt, Offer
from .margins import margin_doubts
from .small_samples import SMALL_SAMPLE, scores_of

if TYPE_CHECKING:
    from .workings import Outcome, Workings

Doubts = dict[Doubt, tuple[Offer, ...]]


def _pvalue_on_its_side(outcome: Outcome) -> str:
    texts = (f"{outcome.pvalue:.{digits}g}" for digits in itertools.count(2))
    threshold = math.exp(outcome.log_threshold)
    return next(t for t in texts if (float(t) <= threshold) == outcome.success or float(t) == outcome.pvalue)


def _approximation(steps: Workings) -> Doubts:
    if steps.use == SMALL_SAMPLE or steps.unwidened.reported or (scores := scores_of(steps.trials)) is None:
        return {}
    try:
        other = replace(steps, use=SMALL_SAMPLE).outcome()
    except InputError:
        return {}  # an impossible margin, which has a doubt of its own
    if other.success == steps.outcome().success:
        return {}
    p = "" if math.isnan(other.log_pvalue) else f" (p = {_pvalue_on_its_side(other)})"
    message = (
        f"With a {scores.test.name} in each trial, the standard is {'' if other.success else 'not '}met{p}. "
        "The result shown rests on each estimate over its standard error, an approximation that can fail "
        "with few events or patients. Use the test that was planned or, if none was, the small-sample one."
    )
    return {
        Doubt("approximation", message, (), "verdict", (steps.use,)): (
            Offer("Use the small-sample test", {"use": SMALL_SAMPLE}),
        )
    }


def trials_against(steps: Workings) -> tuple[str, ...]:
    return tuple(name for name, z in zip(steps.trials.names, steps.tested.z, strict=True) if z < 0)


def _method(steps: Workings) -> Doubts:
    if not steps.outcome().despite_harm:
        return {}
    names, method = trials_against(steps), steps.method.in_sentence(len(steps.trials), steps.alpha)
    s = "s" * (len(names) == 1)
    side = f"lie{s} on the wrong side of the margin" if steps.null else f"favour{s} control"
    message = (
        f"{method[0].upper()}{method[1:]} is met although {listing(names, 4)} {side}. "
        "Check that you want a method that allows this."
    )
    return {Doubt("method", message, names, "despite-harm", (steps.method.name, str(bool(steps.null)))): ()}


def own_doubts(steps: Workings) -> Doubts:
    about_margin = {} if steps.margin is None else margin_doubts(steps.trials, steps.margin)
    return about_margin | _approximation(steps) | _method(steps)
