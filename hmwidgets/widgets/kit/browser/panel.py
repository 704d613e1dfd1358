"""The browser end of a widget: rendered HTML out, the user's actions in.

Native controls stand in for ipywidgets' own, whose sliders have no accessible name, whose upload cannot
refuse a large file before sending it, and which cost three models each and one message a readout.
"""

from __future__ import annotations

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, ClassVar

from traitlets import Unicode

from ....core.checks import InputError
from ....data.grid import tidy_cell
from ....data.saved import MAX_SAVED_BYTES
from ....report.pictures.styles import colour_rules, styles
from ....report.summaries import stylesheet
from ..state.history import gesture
from ..state.turn import TURN
from .pacing import PACING
from .page_part import PagePart
from .scripts import read, script

Action = Callable[[Any], None]
Scope = AbstractContextManager[None]


def _style_rules() -> str:
    """bqplot has one width and one of four dashes a mark. Naming each colour lets CSS style every curve."""
    rules = [colour_rules()]
    for name, style in styles().items():
        paint = {
            "stroke-width": f"{style.width}px",
            "stroke-dasharray": " ".join(map(str, style.dash)) or "none",
            "stroke-linecap": "round" if style.kind == "dot" else "butt",
            "fill": f"var(--hm-{name})" if style.kind == "area" else "none",
            "opacity": style.opacity,
        }
        body = " ".join(f"{key}: {value} !important;" for key, value in paint.items())
        rules.append(f'.hm path.line[style*="--hm-{name})"] {{ {body} }}')
        if style.kind == "line":
            rules.append(f'.hm text[style*="--label-{name}--"] {{ fill: var(--hm-{name}) !important; }}')
    return "\n".join(rules)


def all_styles() -> str:
    return stylesheet() + read("widgets.css") + _style_rules()


@dataclass
class Refusal:
    """Input that a control could not take. It stays beside the control until the setting changes."""

    entered: Any
    message: str
    setting: Any = None
    shown: bool = False


class Panel(PagePart):
    _esm = script("overlay.js", "patch.js", "sight.js", "keys.js", "focus.js", "panel.js")
    _css = ""
    page_has_styles: ClassVar[bool] = False  # so in our server's kernels, where no panel need send them

    html = Unicode("").tag(sync=True)
    answered = Unicode("").tag(sync=True)

    def __init__(
        self, page: int, scope: Callable[[str, str | None], Scope], redraw: Callable[[], None]
    ) -> None:
        self._css = "" if self.page_has_styles else all_styles()
        super().__init__(page)
        self._styles = styles()
        self._scope = scope
        self._redraw = redraw
        self._token = ""
        self._received = bytearray()
        self.unseen: frozenset[str] = frozenset()  # its parts by name, "charts", or the whole "panel"
        self.acting = ""  # the control that is in use
        self._views, self.is_gone = 0, False  # gone: it was on a page, and no longer is
        # Only the controls on the page can act: a message cannot reach any other attribute.
        self.actions: dict[str, Action] = {}
        self.refusals: dict[str, Refusal] = {}
        self.on_msg(self._receive)

    def _receive(self, _: Any, message: dict[str, Any], buffers: list[memoryview]) -> None:
        if "views" in message:
            self._views += 1 if message["views"] > 0 else -1
            self.is_gone = self._views <= 0
            return
        if "unseen" in message:
            before, self.unseen = self.unseen, frozenset(map(str, message["unseen"]))
            if before - self.unseen:
                PACING.catch_up_in_sight()
            return
        if message.get("token") == self._token:  # sent again after a dropped connection
            self._send_again()
            return
        value = message.get("value")
        if isinstance(value, int | float | list) and not isinstance(value, bool):
            with PACING.step(), self.carrying():
                self._answer(message, buffers)
        else:
            PACING.catch_up()
            with TURN, self.hold_sync():
                self.changes_of_others = {}
                self._answer(message, buffers)

    def _send_again(self) -> None:
        """The other parts may have changed since the step, so each speaks for itself."""
        with TURN:
            PACING.catch_up()
            self.changes_of_others = {}
            self.send_state()

    def _answer(self, message: dict[str, Any], buffers: list[memoryview]) -> None:
        self._token = str(message.get("token"))
        self.answered = self._token
        value = message.get("value")
        if isinstance(value, dict):
            value = self._with_upload(value, buffers)
        if value is None:
            return
        self.acting = str(message.get("name"))
        try:
            with gesture(message.get("gesture")):
                self.act(self.acting, value, message.get("place"))
        finally:
            self.acting = ""

    def _with_upload(self, about: dict[str, Any], buffers: list[memoryview]) -> dict[str, Any] | None:
        """Gather a file's pieces in memory; None until the last one."""
        if not about.get("offset"):
            self._received = bytearray()
        self._received += b"".join(buffers)
        if buffers and len(self._received) < min(about["size"], MAX_SAVED_BYTES + 1):
            return None
        content, self._received = bytes(self._received), bytearray()
        return {
            "filename": tidy_cell(str(about["filename"])[:200]),
            "size": about["size"],
            "content": content,
        }

    def act(self, name: str, value: Any, place: str | None = None) -> None:
        """Do what the control of that name does, at the table and outcome (``place``) that it showed."""
        field = name.removesuffix(":slider").partition("/")[0]
        self.refusals.pop(field, None)
        try:
            with self._scope(field, place):
                if name in self.actions:
                    self.actions[name](value)
        except InputError as error:
            self._refuse(field, value, str(error))
        except Exception as error:  # the page must say so and stay usable, whatever went wrong
            logging.getLogger(__name__).exception("The control %r failed", name)
            failure = f"That failed unexpectedly ({type(error).__name__}), so nothing was changed."
            self._refuse(field, value, " ".join([failure, *getattr(error, "__notes__", ())]))

    def _refuse(self, field: str, value: Any, message: str) -> None:
        self.refusals[field] = Refusal(value, message)
        self._redraw()

    def follow_styles(self) -> None:
        """A rule that was registered since the panel was made needs its colour."""
        if styles() is not self._styles:
            self._styles = styles()
            self._css = all_styles()

    def expect_view(self) -> None:
        self.is_gone = False

    def download(self, filename: str, content: bytes) -> None:
        self.send({"filename": filename, "token": self._token}, [content])

    def show_progress(self, fraction: float) -> None:
        self.send({"progress": fraction})
