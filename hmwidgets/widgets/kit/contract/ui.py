"""Makes an explorer's controls, and the other pieces of its page."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from ....report.markup import Content, Html, join
from ....report.tables import Table
from ..browser.panel import Action
from ..views import controls
from ..views.frame import frame_of
from ..views.history_bar import restore_button


class Ui(controls.Controls):
    """Makes an explorer's controls. Where there is no kernel, it leaves out those that cannot work."""

    fold = staticmethod(controls.fold)
    row = staticmethod(controls.row)
    legend = staticmethod(controls.legend)
    swatch = staticmethod(controls.swatch)

    @property
    def is_live(self) -> bool:
        return frame_of(self.target).is_live

    def if_live(self, content: Any) -> Any:
        """The content where controls work, and elsewhere nothing."""
        return content if self.is_live else ""

    def if_alone(self, content: Any) -> Any:
        """The content, unless a dashboard around the explorer has it already."""
        return "" if frame_of(self.target).has_host else content

    def lazily(self, name: str, make: Callable[[], Content]) -> Html:
        """Content that is not made again while it is off screen and a slider moves."""
        return frame_of(self.target).sight.part(name, make)

    def table(self, table: Table) -> Html:
        """The ``table`` as HTML. On a live page, pointing at a trial's row marks it in the pictures."""
        return replace(table, names_trials=table.names_trials and self.is_live).to_html()

    def button(self, name: str, label: Content, action: Callable[[], None], **attributes: Any) -> Html:
        """A button that calls ``action``; nothing where there is no kernel."""
        return super().button(name, label, action, **attributes) if self.is_live else Html()

    def download(self, name: str, label: str, filename: str, make: Callable[[], bytes]) -> Html:
        """A button that hands the user a file with the bytes from ``make``."""
        return self.button(f"download/{name}", label, lambda: self.panel.download(filename, make()))

    def restore_button(self) -> Html:
        """The button "Restore the real data". It shows only while there is a what-if to take back."""
        return restore_button(self, frame_of(self.target).store)

    def on_grip(self, name: str, action: Action) -> None:
        """Say what dragging the picture's line of this name does."""
        self.panel.actions[f"drag/{name}"] = action

    def show_progress(self, fraction: float) -> None:
        """Fill the page's progress bar to this ``fraction``, during an action that takes long."""
        self.panel.show_progress(fraction)

    def method_switches(self, usual: Collection[str], labels: Mapping[str, str]) -> Html:
        """A key that switches the explorer's ``methods``, with all but the usual ones folded away."""
        chosen = self.target.methods
        if not self.is_live:
            return self.legend({name: labels[name] for name in chosen})
        others = [name for name in labels if name not in usual]
        more = self.lazily("more methods", lambda: self.switches("methods", labels, others))
        return join(
            self.lazily("methods", lambda: self.switches("methods", labels, usual)),
            self.fold("More methods", more, reason=",".join(name for name in others if name in chosen)),
            self.message("methods"),
        )
