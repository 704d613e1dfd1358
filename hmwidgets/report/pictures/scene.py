"""A picture as plain data. Coordinates are already transformed: a log axis holds logarithms."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.checks import Array
from ...core.special import ndtri
from ..words import numbers
from ..words.sentences import WHAT_IF_MARK
from .styles import styles

Ticks = tuple[tuple[float, str], ...]
LOG_10 = math.log(10)
ROW_HEIGHT = 36
MAX_ROWS = 50
RIGHT_MARGIN = 26  # pixels: half a tick label of six digits, in a font as wide as DejaVu Sans
_PHONE_PLOT, _TICK_GAP = 260, 4  # pixels


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    label: str = ""
    ticks: Ticks = ()
    log: bool = False  # its coordinates are the logarithms of what its ticks say
    in_pvalues: bool = False  # its coordinates are z-scores, and its ticks say their p-values
    suffix: str = ""  # after each tick's number, such as "%"

    def fraction(self, value: Any) -> Any:
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    align: str = "start"
    drop: float = 0  # pixels below (x, y)
    style: str = "ink"  # whose colour it takes
    shift: float = 0  # pixels to the right; in files only, where the width is known
    bold: bool = False
    # A "narrow" text shows only on a narrow page, and a "wide" one takes its place elsewhere. An "extra"
    # one shows where the page is wide, and has no stand-in.
    room: str = "any"


@dataclass(frozen=True)
class Marker:
    """A ``"square"``, an arrowhead to the ``"left"`` or ``"right"``, or the ``"knob"`` of a line to drag."""

    x: float
    y: float
    shape: str
    size: float  # in pixels
    style: str = "ink"


@dataclass
class Scene:
    """In pixels: the plot area's ``height``, the ``footer`` below it and the ``margin`` to its left.

    Where the page is wide, it also gets ``wings`` to its left and right, for names and numbers.
    """

    x: Axis
    y: Axis
    height: int = 300
    footer: int = 46
    margin: int = 72
    top: int = 18
    wings: tuple[int, int] = (0, 0)
    strokes: dict[str, tuple[Array, Array]] = field(default_factory=dict)
    texts: list[Text] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    handles: list[tuple[float, float]] = field(default_factory=list)
    handles_frame_squares: bool = False  # otherwise they are dots
    # What a page adds under the pointer: where each trial is, what to read out at even steps
    # along x, and the lines that can be dragged, by the name of their action.
    spots: dict[int, tuple[float, float]] = field(default_factory=dict)
    readout: Callable[[], Sequence[str]] = tuple
    grips: dict[str, tuple[str, float]] = field(default_factory=dict)

    def draw(self, style: str, x: ArrayLike, y: ArrayLike) -> None:
        """Add a line, area or dots. Rows of 2-D input are separate pieces, as NaN makes them in 1-D."""
        xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        *_, rows, length = 1, 1, *np.broadcast(xs, ys).shape
        pieces = np.empty((2, rows, length + 1))
        pieces[0, :, :-1], pieces[1, :, :-1], pieces[:, :, -1] = xs, ys, np.nan
        flat = pieces.reshape(2, -1)
        if style in self.strokes:
            flat = np.concatenate([self.strokes[style], flat], axis=1)
        self.strokes[style] = flat[0], flat[1]

    def dots(self, style: str, x: ArrayLike, y: ArrayLike) -> None:
        self.draw(style, np.reshape(x, (-1, 1)), np.reshape(y, (-1, 1)))

    def embolden(self, style: str) -> None:
        """Make this curve the boldest in the picture. It keeps its colour and dash."""
        if f"{style}-bold" in styles() and style in self.strokes:
            self.strokes[f"{style}-bold"] = self.strokes[style]

    def vertical(self, style: str, x: float) -> None:
        self.draw(style, x, [self.y.low, self.y.high])

    def horizontal(self, style: str, y: float) -> None:
        self.draw(style, [self.x.low, self.x.high], y)

    def without_grips(self) -> Scene:
        """For a page on which nothing can be dragged. A handle that is itself the point stays."""
        markers = [marker for marker in self.markers if marker.shape != "knob"]
        return replace(
            self, markers=markers, grips={}, handles=[] if self.handles_frame_squares else self.handles
        )

    def texts_if_wide(self) -> list[Text]:
        return [text for text in self.texts if text.room != "narrow"]

    def label_rows(self, labels: Iterable[str]) -> None:
        """Name rows 0, -1, -2, ... above their line, where a name has the plot's whole width."""
        for row, label in enumerate(labels):
            self.texts.append(
                Text(self.x.low + (self.x.high - self.x.low) / 80, -row, shorten(label, 38), drop=-12)
            )
            if row % 2 == 0:  # stripes tie each name to its line
                low, high = -row - 0.34, -row + 0.66
                self.draw(
                    "stripe", [self.x.low, self.x.low, self.x.high, self.x.high], [low, high, high, low]
                )


@dataclass(frozen=True)
class Picture:
    """Scenes with what makes them a figure of their own. ``title`` and ``remark`` are printed above them."""

    scenes: Sequence[Scene]
    legend: Mapping[str, str] = field(default_factory=dict)
    caption: str = ""
    side_by_side: bool = False
    remark: str = ""
    title: str = ""


def text_width(text: str) -> float:
    """In pixels at the usual size, generously."""
    return sum(13 if unicodedata.east_asian_width(c) in "WF" else 9.5 if c.isupper() else 7.4 for c in text)


def shorten(label: str, length: int) -> str:
    """Keep both ends of a long name: the end often holds its year or number, and any what-if mark."""
    end = label[-len(WHAT_IF_MARK) - 4 :] if label.endswith(WHAT_IF_MARK) else label[-11:]
    return label if len(label) <= length else f"{label[: length - len(end) - 1]}…{end}"


def row_scene(x: Axis, rows: int, footer: int = 46) -> Scene:
    return Scene(x, Axis(0.66 - rows, 0.66), ROW_HEIGHT * rows, footer)


def rows_remark(n: int) -> str:
    return f"Only the {MAX_ROWS} weakest trials are drawn." if n > MAX_ROWS else ""


def rows_to_show(z: Array) -> NDArray[np.intp]:
    """All trials, or the weakest of very many, in their own order."""
    if len(z) <= MAX_ROWS:
        return np.arange(len(z))
    return np.sort(np.argsort(z, kind="stable")[:MAX_ROWS])


@lru_cache(maxsize=32)
def linear_axis(low: float, high: float, label: str, suffix: str = "") -> Axis:
    rough = (high - low) / 5.01
    unit = 10.0 ** math.floor(math.log10(rough))
    for step in (unit * factor for factor in (1, 2, 5, 10, 20, 50)):
        values = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step
        digits = max(3, 2 + math.ceil(math.log10(max(abs(low), abs(high)) / step)))
        texts = [numbers.plain(value, digits) + suffix for value in values.tolist()]
        if step >= rough * 0.75 and sum(len(text) + 2 for text in texts) <= 42:  # what fits on a phone
            break
    return Axis(low, high, label, tuple(zip(values.tolist(), texts, strict=True)), suffix=suffix)


def _spaced(low: float, high: float, candidates: Iterable[tuple[float, str]], room: float) -> Ticks:
    """Take the candidates in order of preference, as long as they keep their distance."""

    def needed(*texts: str) -> float:
        return (high - low) * max(room, (sum(map(text_width, texts)) / 2 + _TICK_GAP) / _PHONE_PLOT)

    ticks: list[tuple[float, str]] = []
    for place, text in candidates:
        if low <= place <= high and all(abs(place - at) >= needed(text, other) for at, other in ticks):
            ticks.append((place, text))
    return tuple(sorted(ticks))


@lru_cache(maxsize=32)
def log_axis(low: float, high: float, label: str) -> Axis:
    """For ratios; ``low`` and ``high`` are natural logarithms."""
    if high - low < 1:
        ticks = linear_axis(math.exp(low), math.exp(high), label).ticks
        return Axis(low, high, label, tuple((math.log(value), text) for value, text in ticks), log=True)
    powers = sorted(range(-100, 101), key=abs)
    values = [factor * 10.0**power for factor in (1, 5, 2, 3, 1.5, 7) for power in powers]
    in_view = [value for value in values if low <= math.log(value) <= high]
    candidates = [(math.log(value), numbers.plain(value)) for value in in_view]
    return Axis(low, high, label, _spaced(low, high, candidates, 0.115), log=True)


def _power_of_ten(exponent: int) -> str:
    return f"{10.0**exponent:g}" if exponent >= -4 else f"1e{exponent}"


@lru_cache(maxsize=32)
def probability_axis(decades: int, label: str, top: float = 0.0) -> Axis:
    """Natural logarithms of probabilities from 10^-decades up."""
    step = math.ceil(decades / 5)
    ticks = tuple((-power * LOG_10, _power_of_ten(-power)) for power in range(0, decades + 1, step))
    return Axis(-decades * LOG_10, top, label, tuple(tick for tick in ticks if tick[0] <= top), log=True)


@lru_cache(maxsize=32)
def z_axis_in_pvalues(low: float, high: float, label: str) -> Axis:
    """z-scores labelled by their p-values: room for both strong and weak trials, and no z in sight."""
    pvalues: Sequence[float] = (
        0.5,
        0.025,
        0.001,
        0.1,
        0.01,
        0.25,
        0.05,
        0.9,
        0.75,
        0.999,
        *(10.0**-k for k in (5, 6, 9, 12, 20, 50, 100, 300)),
    )
    candidates = ((float(-ndtri(p)), numbers.typed(p)) for p in pvalues)
    return Axis(low, high, label, _spaced(low, high, candidates, 0.13), in_pvalues=True)
