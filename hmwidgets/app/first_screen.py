"""A view as plain HTML, laid out as its widgets will be, for the server to send with the page."""

from __future__ import annotations

import re
from typing import Any

from ..report.markup import Content, Html, join, tag
from ..widgets.dashboard.page import Dashboard
from ..widgets.kit.browser.panel import Panel
from .pages import heading, view_for

_WHAT_SCRIPTS_LOOK_FOR = re.compile(r'<input type="file"[^>]*>|(?<=<)([^>]*?) data-(?:name|overlays)="[^"]*"')
_UNCHOSEN_OPTION = re.compile(r'<option value="[^"]*">[^<]*</option>')  # hundreds, and slow to parse


def _markup(widget: Any) -> Content:
    if isinstance(widget, Panel):
        return tag(
            "div.hm-panel", Html(_WHAT_SCRIPTS_LOOK_FOR.sub(r"\1", _UNCHOSEN_OPTION.sub("", widget.html)))
        )
    classes = ".".join(["div.widget-box", *widget.get_state("_dom_classes")["_dom_classes"]])
    return tag(classes, map(_markup, widget.children))


def first_screen(name: str) -> Html:
    view = view_for(name)
    content = [None if isinstance(view, Dashboard) else heading(), _markup(view)]
    view.close()
    return join(
        tag("fieldset", content, disabled=True), tag("p.hm-starting", "Starting the controls…", role="status")
    )
