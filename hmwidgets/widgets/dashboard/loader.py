"""The dashboard's title and its ways in: an example, an upload or pasted text."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...core.checks import InputError
from ...data import saved
from ...data.examples import EXAMPLES, MARGINS, example_key, example_source
from ...data.formats.opening import open_content, prepared, sheets_in
from ...data.formats.sheets import Sheet, from_sheets, likely_sheets
from ...data.source import MAX_BYTES, Question, Row, Source, check_size
from ...report.markup import Content, tag
from ..kit.controls import fold, row
from ..kit.state import State
from ..kit.view import View

TITLE = "Do these trials, together, show benefit?"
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


class Loader(View):
    def __init__(self, state: State, open_saved: Callable[[saved.Saved], None]) -> None:
        self._open_saved = open_saved
        self._sheets: dict[str, Sheet] = {}
        self._sheet: str | None = None
        self._filename = ""
        self._earlier: Source | None = None
        super().__init__(state=state)

    def _replace(self, source: Source) -> None:
        self._remember()
        self._store.read(source, fresh=True)

    def _remember(self) -> None:
        """Keep the user's own table within reach when another takes its place."""
        self._panel.refusals.clear()
        current = self._store.table.source
        if example_key(current) is None and any(any(line.cells) for line in current.rows):
            self._earlier = current

    def _choose_example(self, key: str) -> None:
        chosen = self._earlier if key == "earlier" else example_source(key) if key else None
        if chosen is not None:
            self._sheets = {}
            self._replace(chosen)
            if key in MARGINS:
                self.state.margin = MARGINS[key]

    def _start_blank(self, kind: str) -> None:
        header, self._sheets = ("Trial", *_BLANK_HEADERS[kind]), {}
        self._replace(Source(header, (Row(("",) * len(header)),) * 3, title="Your table"))

    def _choose_sheet(self, name: str | None) -> None:
        try:
            source = prepared(from_sheets(self._sheets, name), self._filename)
        except Question as question:
            self._remember()
            self._sheet = None
            self._store.fail(question)
        else:
            self._sheet = name or likely_sheets(self._sheets)[0]
            self._replace(source)

    def load(self, content: bytes, filename: str) -> None:
        if saved.is_saved(content):
            opened = saved.loads(content)
            self._remember()
            self._open_saved(opened)
            self._sheets = {}
        elif (sheets := sheets_in(content)) is not None:
            self._sheets, self._filename = sheets, filename
            self._choose_sheet(None)
        else:
            self._replace(open_content(content, filename))
            self._sheets = {}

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

    def _render(self) -> Content:
        controls, source = self._controls, self._store.table.source
        self._panel.actions |= {"upload": self._receive, "paste": self._receive}
        key = example_key(source) or ""
        choices = ({} if key else {"": source.title or "Your trials"}) | EXAMPLES
        if self._earlier is not None and self._earlier is not source:
            choices["earlier"] = f"Back to: {self._earlier.title or 'your trials'}"
        sheets = {None: "Choose a sheet"} if self._sheet is None else {}
        sheet = controls.select(
            "sheet",
            "Sheet",
            sheets | {name: name for name in self._sheets},
            self._sheet,
            self._choose_sheet,
            asking=bool(sheets),
        )
        file = tag(
            "input",
            type="file",
            data_name="upload",
            data_limit=MAX_BYTES,
            data_json_limit=saved.MAX_SAVED_BYTES,
            accept=".csv,.tsv,.txt,.md,.xlsx,.xls,.ods,.docx,.dta,.json,.dat,text/*",
        )
        return tag(
            "div.hm-top",
            tag(
                "div",
                tag("h1", TITLE),
                tag(
                    "p.hm-small",
                    "The harmonic mean χ² test combines any number of trials and still asks each to be "
                    "convincing.",
                ),
            ),
            row(
                controls.select("example", "Trials", choices, key, self._choose_example),
                tag("label.hm-upload", "Open a file…", file),
                sheet if len(self._sheets) > 1 else None,
            ),
            controls.message("upload"),
            fold(
                "Paste or type your own trials",
                tag(
                    "p.hm-small",
                    "One row a trial, under a row of column names. Files: CSV, text, "
                    "Excel, OpenDocument, Word, Stata or a saved analysis, up to 5 MB.",
                ),
                tag(
                    "textarea.hm-paste",
                    rows=5,
                    aria_label="Pasted table",
                    spellcheck="false",
                    placeholder="Trial, HR (95% CI)\nNorth, 0.74 (0.59 to 0.93)",
                ),
                row(
                    tag(
                        "button.hm-primary",
                        "Read this table",
                        type="button",
                        data_name="paste",
                        data_text=".hm-paste",
                        data_limit=MAX_BYTES,
                    )
                ),
                controls.message("paste"),
                row(
                    tag("span", "Or start an empty table of:"),
                    [
                        controls.button(f"blank/{kind}", kind, partial(self._start_blank, kind))
                        for kind in _BLANK_HEADERS
                    ],
                ),
            ),
        )
