"""A widget that answers one question. It joins what its author declares to the parts that present it."""

from __future__ import annotations

import os
import warnings
from typing import Any

import ipywidgets

from ...core.checks import InputError
from ...core.libraries import why_not_bqplot
from ...data.writing import write_whole
from ...report.markup import Content
from ...report.progress import on_the_terminal
from ...report.renderers import files
from .contract.declaration import Declaration
from .contract.ui import Ui
from .contract.view import Vary
from .presenting.files import numbers_of, with_own_marks
from .presenting.page import Page
from .presenting.showing import in_words, shown
from .presenting.still import still_of
from .state.traits import observable

MARKS_ARE_LEFT_OUT = "The marks that you added to its figures are left out of a page without a kernel."
_OPTIONS = """parts
    What to show, from title, sentence, plot, legend, details and controls, or single controls by name.
renderer
    ``"bqplot"``, or ``"svg"``, which needs no chart library in the browser.
title, height
    Your own heading, and the height of the plot in pixels.
xlim, ylim
    The limits of the first plot's axes. Where an axis is spaced by z-scores, give z-scores.
vary
    The sliders that move on a page without a kernel, as in ``to_html``.
"""


class Explorer(Declaration):
    """The base class of an explorer. Declare its settings, and write ``view``.

    It then has both renderers, undo, saving, links, downloads, ``to_html`` and a still picture.

    Attributes
    ----------
    heading, introduction
        Its question, and a line on how to read the answer.
    how_to_read
        If given, the title of a fold that takes the introduction and the details.
    name
        Its name in saved files and links. ``register_explorer`` sets it.
    is_about_verdict, describes_side_effects
        Whether it needs the verdict's cautions, and whether it has something to say of a side effect.
    ignores
        The names of the state's settings that play no part in it.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__doc__ and cls.__module__.startswith("hmwidgets."):
            cls.__doc__ += _OPTIONS

    @observable
    def sentence(self) -> str:
        """What the picture shows now, in words."""
        return in_words(self)

    @property
    def figures(self) -> tuple[Any, ...]:
        """The bqplot figures. A mark that you add to one is drawn in the coordinates of its axes."""
        if why_not_bqplot():
            raise InputError(
                f"figures needs {why_not_bqplot()}. The widget draws in SVG here; to add marks of your own, "
                "use to_matplotlib()."
            )
        self._outputs.lend()
        return self._page.charts.lend()

    def to_dataframe(self) -> Any:
        """Its table as a DataFrame, at full precision."""
        return numbers_of(self).to_dataframe()

    def to_matplotlib(self, ax: Any = None) -> Any:
        """A matplotlib Figure of what it shows now, with the title and marks that you gave its ``figures``.

        To draw into a figure of your own, give ``ax``: one Axes, which its plots then share, or one for each
        plot.
        """
        picture, marks = with_own_marks(self, self._page.charts, shown(self))
        return files.to_figure(picture, ax, marks)

    def to_html(self, path: str | os.PathLike[str], *, vary: Vary | None = None) -> None:
        """Write one page to ``path`` whose sliders move with no kernel, server or network.

        ``vary`` names one or two sliders, such as ``["p1", "p2"]``, or gives their steps, as in
        ``{"p1": [0.01, 0.02]}``. By default it is the first. The page holds the trials' names and results.
        It warns if it leaves out marks of your own.
        """
        if has_users_marks(self):
            warnings.warn(MARKS_ARE_LEFT_OUT, stacklevel=2)
        write_whole(path, self._page.recorded(vary, on_the_terminal("Recording the states")))

    def _build(self) -> list[ipywidgets.Widget]:
        self._ui = Ui(self._panel, self)
        self._page = Page(self)
        return [self._page.grid]

    def _render(self) -> Content:
        return self._page.render()

    def _still(self) -> Content:
        return still_of(self, self._page.charts)

    def _inner_widgets(self) -> list[ipywidgets.Widget]:
        return [*self._page.charts.widgets, self._page.grid.layout, self._page.grid]


Explorer.__doc__ = f"{Explorer.__doc__}{_OPTIONS}"


def has_users_marks(explorer: Explorer) -> bool:
    """Whether a program has added marks to its figures."""
    return any(chart.has_users_marks for chart in explorer._page.charts.each)  # noqa: SLF001
