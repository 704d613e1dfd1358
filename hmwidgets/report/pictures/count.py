"""How many of the trials show a real effect: as one bar, and as the p-value of each claim."""

from __future__ import annotations

import math

import numpy as np

from ...core.conjunction import TrialCount
from ...core.overall import dissent
from ..markup import Html, tag
from ..words import counts, numbers
from .scene import LOG_10, Axis, Scene, Text, linear_axis, probability_axis

_MOST_DOTS = 60


def count_key(count: TrialCount) -> dict[str, str]:
    benefit, harm = counts.kinds(count)
    return {
        "ink": benefit.capitalize(),
        "harm": harm.capitalize(),
        "guide": "The level: a claim below it is shown",
    }


def count_html(count: TrialCount) -> Html:
    n = len(count.log_pvalues)

    def piece(kind: str, size: int, *lines: str) -> Html | None:
        text = tag("strong", lines[0]), tag("span", lines[1:])
        return tag(f"div.hm-{kind}", text, style=f"width:{100 * size / n:.2f}%") if size > 0 else None

    def side(kind: str, size: int, sign: int) -> Html | None:
        is_disputed = dissent(count.analysis, sign, count.alpha) is not None
        return piece(
            "disputed" if is_disputed else kind, size, f"≥ {size:,}", kind + ("?" if is_disputed else "")
        )

    undecided = piece("undecided", n - count.at_least - count.harm_at_least, "left open")
    pieces = side("benefit", count.at_least, 1), undecided, side("harm", count.harm_at_least, -1)
    return tag("div.hm-count", tag("div.hm-bar", pieces), role="img", aria_label=counts.in_words(count))


def count_scene(count: TrialCount, focus: int | None = None) -> Scene:
    n, level = len(count.log_pvalues), math.log(count.alpha)
    ticks = (
        linear_axis(0.5, n + 0.5, "").ticks if n > 8 else tuple((float(u), str(u)) for u in range(1, n + 1))
    )
    across = Axis(
        0.5, n + 0.5, "Claim: in at least this many trials", tuple(t for t in ticks if t[0] % 1 == 0)
    )
    decades = max(5, 2 + math.ceil(-level / LOG_10))
    up = probability_axis(decades, "p-value of the claim", decades * LOG_10 / 24)
    scene, claims = Scene(across, up, 280), np.arange(1, n + 1)
    if count.at_least:
        edge = count.at_least + 0.5
        scene.draw("band", [0.5, 0.5, edge, edge], [up.low, up.high, up.high, up.low])
        side = "start" if across.fraction(edge) < 0.6 else "end"
        scene.texts.append(Text(edge, up.low, f" at least {count.at_least:,} ", side, -12, bold=True))
    scene.horizontal("guide", level)
    scene.texts.append(Text(across.high, level, f"level {numbers.probability(count.alpha, 3)} ", "end", 12))
    if focus is not None:
        scene.vertical("grey", focus)
    for style, log_p in (("harm", count.log_harm_pvalues), ("ink", count.log_pvalues)):
        scene.draw(style, claims, np.maximum(log_p, 3 * up.low))
        if n <= _MOST_DOTS:
            scene.dots(f"{style}-dot", claims, np.maximum(log_p, 3 * up.low))
    return scene
