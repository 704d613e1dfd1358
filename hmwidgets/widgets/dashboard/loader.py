"""The ways in: an example, a file, pasted text or an empty table."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ...core.checks import InputError
from ...core.libraries import is_installed
from ...data import saved
from ...data.examples import (
    EXAMPLES,
    MARGINS,
    PROGRAMMES,
    example_key,
    example_outcomes,
    example_source,
    programme_key,
)
from ...data.grid import Grid, Row
from ...data.limits import MAX_BYTES, check_size
from ...data.outcomes import kind_of
from ...data.source import Options, Source
from ...report.markup import Content, tag
from ...work import files, loading, programmes
from ...work.value import File
from ..kit.browser.panel import Panel
from ..kit.export import links
from ..kit.views.controls import Controls, row
from ..kit.views.frame import Frame
from ..kit.views.opening import open_file

_FORMATS = "CSV, Excel, OpenDocument, Word, Stata or a saved analysis, up to 5 MB"
_FORMATS_IN_A_BROWSER = (
    "CSV, Excel, OpenDocument or a saved analysis, up to 5 MB. From Word, copy the table and paste it. From "
    "Stata, export it as CSV."
)
_BLANK_HEADERS = {
    "Hazard ratios with limits": ("HR", "Lower 95% CI", "Upper 95% CI"),
    "Differences with standard errors": ("Difference", "SE"),
    "Events in each arm": ("Events treatment", "N treatment", "Events control", "N control"),
    "Means in each arm": (
        "Mean treatment",
        "SD treatment",
        "N treatment",
        "Mean control",
        "SD control",
        "N control",
    ),
    "One-sided p-values": ("One-sided p",),
}


def _title(file: File) -> str:
    table = file.table
    source = table.split_from if table.is_split else table.whole.source
    title = (source.topic.title or source.title) if source else file.name
    if table.is_split:
        outcomes = programmes.outcomes_of(table)
        title = outcomes.topic.title or title
        return f"{title or 'Your trials'} ({len(outcomes)} {kind_of(outcomes)}s)"
    return title or (table.whole.analysis.trials.title if table.whole.was_read else "")


class Loader:
    """``page`` is the frame that takes the pictures' settings from a saved analysis."""

    def __init__(self, panel: Panel, page: Frame) -> None:
        self._panel, self._host, self._store = panel, page, page.store
        self._controls = Controls(panel, self)
        self._is_open = False

    @contextmanager
    def _replacing(self) -> Iterator[None]:
        with self._store.transaction():
            yield
            self._panel.refusals.clear()
            self._is_open = False

    def _choose_example(self, key: str) -> None:
        with self._replacing():
            if key == "earlier":
                self._store.go_back()
            elif key in PROGRAMMES:
                open_file(self._host, files.holding(example_outcomes(key)))
            elif key in EXAMPLES:
                self._store.load(example_source(key))
                if key in MARGINS:
                    self._store.update(margin=MARGINS[key])

    def _start_blank(self, kind: str) -> None:
        header = ("Trial", *_BLANK_HEADERS[kind])
        rows = (Row(1, header), *(Row(number, ("",) * len(header)) for number in (2, 3, 4)))
        with self._replacing():
            self._store.load(Source(Grid(rows), Options(header_row=1), title="Your table"))

    def load(self, content: bytes, filename: str) -> None:
        from ...data.content import tables_in

        with self._replacing():
            if saved.is_saved(content):
                open_file(self._host, loading.loads(content))
                return
            found = tables_in(content, filename)
            if isinstance(found, Source):
                self._store.load(found)
            else:
                self._store.load_sheets(found, filename)

    def _receive(self, upload: dict[str, Any]) -> None:
        name = upload["filename"] or "Pasted table"
        try:
            if not upload["content"]:
                check_size(upload["size"])
            self.load(upload["content"], name)
        except InputError as error:
            raise InputError(
                f"{name} was not opened, and the page still shows the earlier trials. {error}"
            ) from None

    def to_html(self) -> Content:
        controls, store = self._controls, self._store
        file, earlier = store.work.file, store.work.earlier
        self._panel.actions |= {"upload": self._receive, "paste": self._receive}
        self._panel.actions["link"] = partial(links.follow, self._host)
        key = (programme_key(store.outcomes) if store.outcomes else example_key(store.work.part.source)) or ""
        choices = ({} if key else {"": _title(file) or "Your trials"}) | EXAMPLES | PROGRAMMES
        if earlier is not None:
            choices["earlier"] = f"Back to: {_title(earlier) or 'your trials'}"
        sheets: dict[str | None, str] = {None: "Choose a sheet"} if file.sheet is None else {}
        sheets |= {name: f"{name} (hidden)" if one.is_hidden else name for name, one in file.sheets.items()}
        sheet = controls.select(
            "sheet", "Sheet", sheets, file.sheet, store.choose_sheet, asking=None in sheets
        )
        toggle = partial(setattr, self, "_is_open", not self._is_open)
        return [
            row(
                controls.select("example", "Trials", choices, key, self._choose_example),
                sheet if len(file.sheets) > 1 else None,
                controls.button(
                    "drawer/open", "Open or paste", toggle, aria_expanded=str(self._is_open).lower()
                ),
            ),
            controls.message("upload"),
            controls.message("link"),
            tag("p.hm-warning.hm-arrival", links.on_arrival(self._host)),
            tag("div.hm-drawer", self._ways_in(), hidden=not self._is_open),
        ]

    def _ways_in(self) -> Content:
        controls = self._controls
        file = tag(
            "input",
            type="file",
            data_name="upload",
            data_limit=MAX_BYTES,
            data_json_limit=saved.MAX_SAVED_BYTES,
            accept=".csv,.tsv,.txt,.md,.xlsx,.xls,.ods,.docx,.dta,.json,.dat,text/*",
        )
        read = tag(
            "button.hm-primary",
            "Read this table",
            type="button",
            data_name="paste",
            data_text=".hm-paste",
            data_limit=MAX_BYTES,
        )
        example = "Or paste a table:\nTrial, HR (95% CI)\nNorth, 0.74 (0.59 to 0.93)"
        blanks = [
            controls.button(f"blank/{kind}", kind, partial(self._start_blank, kind))
            for kind in _BLANK_HEADERS
        ]
        return [
            tag(
                "div.hm-ways",
                tag(
                    "div.hm-dropzone",
                    tag("label.hm-upload", "Open a file…", file),
                    tag("p", "or drop one anywhere on the page"),
                    tag("p.hm-small", _FORMATS if is_installed("docx") else _FORMATS_IN_A_BROWSER),
                ),
                tag(
                    "div",
                    tag(
                        "textarea.hm-paste",
                        rows=4,
                        aria_label="Pasted table",
                        spellcheck="false",
                        placeholder=example,
                    ),
                    row(read),
                    controls.message("paste"),
                ),
            ),
            row(tag("span", "Or type into an empty table of:"), blanks),
        ]
