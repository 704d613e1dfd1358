"""What an explorer shows for one analysis, as plain data."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ....report.markup import Content
from ....report.pictures.plot import Plot
from ....report.pictures.scene import Picture, Scene

Plots = Plot | Sequence[Plot | Scene]
Vary = str | Iterable[str] | Mapping[str, Iterable[float] | None]  # the sliders that a recorded page moves


@dataclass(frozen=True)
class View:
    """What an explorer shows.

    Parameters
    ----------
    sentence
        What the picture says, in words and with its numbers.
    plots
        A ``Plot`` or several. A function that returns them is not called while they are off screen.
    table
        A DataFrame or a dict of columns, to show and to download.
    warning
        Words that stand in bold before the sentence.
    picture, lead, legend, details
        Texts, or what ``Explorer.ui`` makes: to stand in place of plots, above them, under them, and last.
    method
        The name of the method by which it judges the trials. If that is not the verdict's, the page says so.
    tests_margin
        False if its p-values are not those against the analysis's margin.
    key, curve_names, explains_missing_curves, for_download
        For ready-made pictures: what each style means, the names to write beside the curves, whether the
        sentence says why a curve is missing, and a function that adapts the picture for a file.
    """

    sentence: str
    plots: Plots | Callable[[], Plots] = ()
    table: Any = None
    _: KW_ONLY
    warning: str = ""
    picture: Content = None
    lead: Content = None
    legend: Content = None
    details: Content = None
    method: str | None = None
    tests_margin: bool = True
    key: Mapping[str, str] = field(default_factory=dict)
    curve_names: Mapping[str, str] = field(default_factory=dict)
    explains_missing_curves: bool = False
    for_download: Callable[[Picture], Picture] | None = None


@dataclass(frozen=True)
class Drag:
    """What dragging a plot's points does: ``move(index, x, y)``. They may move ``sideways`` only."""

    move: Callable[[int, float, float], None]
    _: KW_ONLY
    sideways: bool = False
