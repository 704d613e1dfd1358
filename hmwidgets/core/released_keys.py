"""What releases up to format version 3 saved as confirmed: a checksum of the doubt's sentence.

A file holds the sentences of its table's doubts. The others are raised afresh on opening, so their sentences
of that time stand here. Never reword them.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .checks import listing
from .doubts import Doubt, key_of, sentence_key
from .small_samples import SMALL_SAMPLE, scores_of
from .trials import MEASURES, details_of, effects_of

if TYPE_CHECKING:
    from .workings import Workings

_SENTENCE_KEY = re.compile(r"\w+:[0-9a-f]{8}")


def _method(steps: Workings, names: tuple[str, ...]) -> Iterator[str]:
    method, s = steps.method.in_sentence(len(steps.trials), steps.alpha), "s" if len(names) == 1 else ""
    side = "the wrong way from the margin" if steps.null else "to harm"
    yield f"Check the method: {method} succeeds although {listing(names)} point{s} {side}."
    side = f"lie{s} on the wrong side of the margin" if steps.null else f"favour{s} control"
    yield (
        f"{method[0].upper()}{method[1:]} is met although {listing(names, 4)} {side}. "
        "Check that you want a method that allows this."
    )


def _approximation(steps: Workings) -> Iterator[str]:
    if steps.use == SMALL_SAMPLE or (scores := scores_of(steps.trials)) is None:
        return
    other = replace(steps, use=SMALL_SAMPLE).outcome()
    pvalues = [""] if math.isnan(other.log_pvalue) else (f" (p = {other.pvalue:.{n}g})" for n in range(2, 18))
    for met, p in itertools.product(("met", "not met"), pvalues):
        yield (
            f"With a {scores.test.name} in each trial, the standard is {met}{p}. The result shown rests on "
            "each estimate over its standard error, an approximation that can fail with few events or "
            "patients. Use the test that was planned or, if none was, the small-sample one."
        )


def _margin(steps: Workings, margin: float) -> Iterator[str]:
    trials, size = steps.trials, abs(margin)
    se = float(np.median(effects_of(trials, "A margin")[1]))
    reasons = [
        f"means an efficacy of {100 * (1 - margin):,.6g}%. A margin here is 1 − efficacy",
        f"is {margin:g} times the value on control, far from 1 (no effect). A margin here is a plain ratio, "
        "not a percentage or a logarithm",
        f"is only {size:g} percentage points, since the trials' differences are in points too",
        f"is {size / se:,.3g} times the typical standard error of {se:.3g}, where about 3 is usual",
    ]
    for sd in filter(None, (1.0, details_of(trials).sd)):
        reasons.append(f"is {size / sd:,.3g} standard deviations of the outcome, which is very wide")
    for width in ("impossible", "very wide"):
        reasons.append(f"is {size:,.6g} percentage points, which is {width}")
        reasons.append(
            f"is {size / 0.01:,.6g} percentage points, which is {width}. The trials' differences are read as "
            "proportions, so 10 points is 0.1"
        )
    for reason in reasons:
        sentence = f"Check the margin's unit: {margin:g} on the {MEASURES[str(trials.measure)]} {reason}."
        yield sentence.replace(" -", " −")


def _sentences(steps: Workings, doubt: Doubt) -> Iterable[str]:
    match doubt.kind, doubt.cause:
        case "method", "despite-harm":
            return _method(steps, doubt.trials)
        case "approximation", "verdict":
            return _approximation(steps)
        case "margin", "unit" if steps.margin is not None:
            return _margin(steps, steps.margin)
        case "margin", "mentioned" if doubt.facts:  # a link names its example, which is then read afresh
            return [
                f"Check the claim: {doubt.facts[0]!r} points to a non-inferiority or other margin. None is "
                "set, so the trials were tested for benefit over no effect."
            ]
    return ()


def with_renewed_keys(steps: Workings, doubts: Iterable[Doubt], accept: tuple[str, ...]) -> tuple[str, ...]:
    if not any(map(_SENTENCE_KEY.fullmatch, accept)):
        return accept
    renewed = (
        key_of(doubt)
        for doubt in doubts
        if any(sentence_key(doubt.kind, sentence) in accept for sentence in _sentences(steps, doubt))
    )
    return *accept, *renewed
