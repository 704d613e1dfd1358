"""The widgets' scenes as SVG, PNG or PDF. matplotlib is imported only when a figure is asked for."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import checks
from ..core.analysis import Analysis
from ..core.checks import InputError
from ..core.methods import METHODS, paper_methods
from ..core.sensitivity import sensitivity
from .pictures import effect, fragility, region
from .pictures.scene import Scene, rows_remark
from .pictures.styles import styles
from .words import numbers, sentences

FORMATS = ("svg", "png", "pdf")
FIGURES = {
    "effect": "p-value function and forest plot",
    "region": "Rejection regions",
    "sensitivity": "Tipping points",
}
_POINTS_PER_PIXEL = 0.72
_WIDTH, _LEFT, _RIGHT, _GAP = 700, 70, 20, 22


@dataclass(frozen=True)
class Picture:
    scenes: Sequence[Scene]
    legend: Mapping[str, str]
    caption: str
    side_by_side: bool = False
    assumption: str = ""  # printed on the figure itself


def available(analysis: Analysis) -> list[str]:
    possible = {"effect": analysis.trials.se is not None, "region": len(analysis.trials) > 1}
    return [name for name in FIGURES if possible.get(name, True)]


def _effect_picture(analysis: Analysis, view: Mapping[str, Any]) -> Picture:
    names = view.get("methods") or effect.default_curves(analysis)
    curves = [effect.curve_of(analysis, name, view.get("alternative", "two-sided")) for name in names]
    null = view.get("null", effect.default_null(analysis))
    return Picture(
        effect.effect_scenes(analysis, curves, null, view.get("p_axis", "log") == "log"),
        {name: effect.curve_labels(analysis)[name] for name in names},
        "Two-sided p-value for each possible effect, with the combined intervals (asked at "
        f"{numbers.level(analysis.level)}) and each trial's 95% interval. In the shaded band only a lower "
        f"bound on the harmonic p-value is known. {rows_remark(len(analysis.trials))}",
    )


def _region_picture(analysis: Analysis, view: Mapping[str, Any]) -> Picture:
    n = len(analysis.trials)
    pair = view.get("axes") or region.default_pair(analysis)
    names = view.get("methods") or paper_methods(n, analysis.method)
    extent = region.z_range(analysis, pair)
    power = view.get("trial_power", 0.8) if view.get("show_contours", n == 2) else None
    plane, bounds = region.Plane.of(analysis, pair), view.get("show_bounds", True)
    return Picture(
        region.region_scenes(analysis, pair, names, extent, bounds=bounds, trial_power=power),
        {name: METHODS[name].title(n, analysis.alpha) for name in names} | {"point": "These trials"},
        "Each method succeeds below its curve on the left and above it on the right"
        f"{', given the other trials' * (n > 2)}.{region.missing_curves(plane, names, extent[0])}"
        + " Thin lines mark the harmonic test's necessary bounds, small dots the sufficient ones." * bounds
        + (f" Rings hold 50, 80 and 95% of results at {numbers.percent(power)} power." if power else ""),
        side_by_side=True,
        assumption=sentences.held_fixed(analysis),
    )


def _tipping_picture(analysis: Analysis, _: Mapping[str, Any]) -> Picture:
    axis, rows = fragility.strength_axis(analysis), fragility.tipping_rows(analysis)
    return Picture(
        [fragility.tipping_scene(sensitivity(analysis), axis, rows)],
        {analysis.method: "Results that would meet the standard", "point": "The trial's result"},
        "How far each trial's result could move, the others unchanged, before the verdict turns. "
        f"A trial without a line cannot bring success alone. {sentences.held_fixed(analysis)} "
        + rows_remark(len(analysis.trials)),
        assumption=sentences.held_fixed(analysis),
    )


def picture(analysis: Analysis, figure: str, views: Mapping[str, Mapping[str, Any]] | None = None) -> Picture:
    """``views`` holds the explorers' settings, so that a download shows what the screen does."""
    if checks.choice("figure", figure, FIGURES) not in available(analysis):
        needs = "estimates with standard errors or limits" if figure == "effect" else "at least two trials"
        raise InputError(f"The figure {figure!r} needs {needs}.", "figure")
    makers = {"effect": _effect_picture, "region": _region_picture, "sensitivity": _tipping_picture}
    return makers[figure](analysis, (views or {}).get(figure, {}))


def _line_options(name: str) -> dict[str, Any]:
    style = styles()[name]
    colour, width = style.colours[0], style.width * _POINTS_PER_PIXEL
    if style.kind == "dot":
        return {
            "color": colour,
            "linestyle": "none",
            "marker": "o",
            "markersize": width,
            "markeredgewidth": 0,
        }
    dashes = (0, [length / style.width for length in style.dash]) if style.dash else "solid"
    return {"color": colour, "linewidth": width, "linestyle": dashes, "alpha": style.opacity}


def _draw(axes: Any, scene: Scene) -> None:
    for name, (x, y) in scene.strokes.items():
        if styles()[name].kind == "area":
            ends = np.flatnonzero(np.isnan(x))
            for start, end in zip([0, *ends[:-1] + 1], ends, strict=True):
                axes.fill(
                    x[start:end],
                    y[start:end],
                    color=styles()[name].colours[0],
                    alpha=styles()[name].opacity,
                    lw=0,
                )
        else:
            axes.plot(x, y, **_line_options(name))
    for handle in scene.handles:
        axes.plot(*handle, **_line_options("point"))
    for text in scene.texts:
        axes.annotate(
            text.text,
            (text.x, text.y),
            (0, -text.drop * _POINTS_PER_PIXEL),
            textcoords="offset points",
            ha={"start": "left", "middle": "center", "end": "right"}[text.align],
            va="center",
            annotation_clip=False,
        )
    for drawn, axis in ((axes.xaxis, scene.x), (axes.yaxis, scene.y)):
        drawn.set_ticks([place for place, _ in axis.ticks], [label for _, label in axis.ticks])
        drawn.set_label_text(axis.label)
    axes.set(xlim=(scene.x.low, scene.x.high), ylim=(scene.y.low, scene.y.high))
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines["left"].set_visible(bool(scene.y.ticks))


def render(analysis: Analysis, content: Picture, file_format: str) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    warning = textwrap.wrap(f"{sentences.caution(analysis)} {content.assumption}".strip(), 85)
    top = _GAP + 18 * len(warning)
    heights = [scene.height + scene.footer + _GAP for scene in content.scenes]
    total = top + (heights[0] if content.side_by_side else sum(heights)) + 20 * -(-len(content.legend) // 3)
    # Without parse_math, a trial named $x$ would be typeset as a formula.
    settings: Any = {
        "font.size": 9,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(_WIDTH / 100, total / 100))
        width = _WIDTH / len(heights) if content.side_by_side else _WIDTH
        for index, scene in enumerate(content.scenes):
            left = _LEFT + (index * width if content.side_by_side else 0)
            above = top + (0 if content.side_by_side else sum(heights[:index]))
            box = (
                left / _WIDTH,
                1 - (above + scene.height) / total,
                (width - _LEFT - _RIGHT) / _WIDTH,
                scene.height / total,
            )
            _draw(figure.add_axes(box), scene)
        keys = [Line2D([], [], **_line_options(name)) for name in content.legend]
        figure.legend(
            keys,
            content.legend.values(),
            loc="lower center",
            ncols=3,
            frameon=False,
            handlelength=3,
            fontsize=8,
        )
        if warning:
            figure.text(0.5, 1 - 6 / total, "\n".join(warning), ha="center", va="top", weight="bold")
        buffer = io.BytesIO()
        unsigned = (
            {"Creator": None, "Date": None, "Format": None, "Type": None} if file_format == "svg" else None
        )
        figure.savefig(buffer, format=file_format, dpi=300, facecolor="white", metadata=unsigned)
    return buffer.getvalue()
