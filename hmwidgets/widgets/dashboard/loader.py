"""The dashboard's top: its title, the ways in (an example, a file, pasted text) and the ways out."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...core.checks import InputError
from ...data import saved, saved_files
from ...data.examples import (
    EXAMPLES,
    MARGINS,
    PROGRAMMES,
    example_key,
    example_outcomes,
    example_source,
    programme_key,
)
from ...data.formats.sheets import Sheet
from ...data.grid import Grid, Row
from ...data.limits import MAX_BYTES, check_size
from ...data.reader import from_sheets, open_content, tables_in
from ...data.saved_files import SavedOutcomes
from ...data.source import Options, Question, Source
from ...data.table_view import TableView
from ...report.markup import Content, tag
from ..kit.browser.pacing import PACING
from ..kit.state.state import State
from ..kit.views.controls import row
from ..kit.views.view import View
from .downloads import Downloads

TITLE = "Do these trials, together, show benefit?"
_SUBTITLE = "The harmonic mean test: any number of trials, and each must be convincing."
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


def _title(table: Source | SavedOutcomes) -> str:
    if isinstance(table, Source):
        return table.title
    title = table.whole.title if table.whole else table.outcomes.topic.title
    return f"{title or 'Your trials'} ({len(table.outcomes)} outcomes)"


class Loader(View):
    def __init__(
        self,
        state: State,
        open_saved: Callable[[saved.Saved | SavedOutcomes], None],
        views: Callable[[], dict[str, Any]],
    ) -> None:
        self._open_saved, self._views = open_saved, views
        self._drawer = ""  # which of the two is open
        self._sheets: dict[str, Sheet] = {}
        self._sheet: str | None = None
        self._filename = ""
        super().__init__(state=state)

    def _replace(self, source: Source) -> None:
        TableView.of(source).check_size()  # one that is too large to show is refused before anything changes
        self._remember()
        self._store.load(source)

    def _remember(self) -> None:
        """Keep the user's own table within reach when another takes its place."""
        self._panel.refusals.clear()
        self._drawer = ""
        self._store.set_aside(self._store.shelf.saved(self._views()) or self._store.table.source)

    def _choose_example(self, key: str) -> None:
        chosen = self._store.earlier if key == "earlier" else example_source(key) if key in EXAMPLES else None
        chosen = SavedOutcomes(example_outcomes(key)) if key in PROGRAMMES else chosen
        if isinstance(chosen, SavedOutcomes):
            self._sheets = {}
            self._remember()
            self._open_saved(chosen)
        elif chosen is not None:
            self._sheets = {}
            self._replace(chosen)
            if key in MARGINS:
                self.state.margin = MARGINS[key]

    def _start_blank(self, kind: str) -> None:
        header, self._sheets = ("Trial", *_BLANK_HEADERS[kind]), {}
        rows = (Row(1, header), *(Row(number, ("",) * len(header)) for number in (2, 3, 4)))
        self._replace(Source(Grid(rows), Options(header_row=1), title="Your table"))

    def _choose_sheet(self, name: str | None) -> None:
        try:
            source = from_sheets(self._sheets, name, self._filename)
        except Question as question:
            self._remember()
            self._sheet = None
            self._store.shelf.clear()
            self._store.fail(question)
        else:
            self._sheet = source.sheet
            self._replace(source)

    def load(self, content: bytes, filename: str) -> None:
        if saved.is_saved(content):
            opened = saved_files.loads(content)
            self._remember()
            self._open_saved(opened)
            self._sheets = {}
        elif (sheets := tables_in(content)) is not None:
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

    def _state_changed(self) -> None:
        if PACING.is_sliding:  # it shows no result
            PACING.put_off(self._frame.refresh)
        else:
            super()._state_changed()

    def _render(self) -> Content:
        controls, earlier = self._controls, self._store.earlier
        self._panel.actions |= {"upload": self._receive, "paste": self._receive}
        shown = self._store.shelf.saved({}) or self._store.table.source
        key = (example_key(shown) if isinstance(shown, Source) else programme_key(shown.outcomes)) or ""
        choices = ({} if key else {"": _title(shown) or "Your trials"}) | EXAMPLES | PROGRAMMES
        if earlier is not None and earlier is not shown:
            choices["earlier"] = f"Back to: {_title(earlier) or 'your trials'}"
        sheets = {None: "Choose a sheet"} if self._sheet is None else {}
        sheet = controls.select(
            "sheet",
            "Sheet",
            sheets
            | {name: f"{name} (hidden)" if found.is_hidden else name for name, found in self._sheets.items()},
            self._sheet,
            self._choose_sheet,
            asking=bool(sheets),
        )
        downloads = Downloads(controls, self._store, self._views)
        return tag(
            "div.hm-top",
            tag("div", tag("h1", TITLE), tag("p.hm-small", _SUBTITLE)),
            row(
                controls.select("example", "Trials", choices, key, self._choose_example),
                sheet if len(self._sheets) > 1 else None,
                self._opener("open", "Open or paste"),
                self._opener("save", "Save"),
                downloads.report(),
            ),
            [controls.message(name) for name in ("upload", "download")],
            tag("div.hm-drawer", self._ways_in(), hidden=self._drawer != "open"),
            tag("div.hm-drawer", downloads.others(), hidden=self._drawer != "save"),
        )

    def _opener(self, drawer: str, label: str) -> Content:
        is_open = self._drawer == drawer
        toggle = partial(setattr, self, "_drawer", "" if is_open else drawer)
        return self._controls.button(f"drawer/{drawer}", label, toggle, aria_expanded=str(is_open).lower())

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
                    tag(
                        "p.hm-small", "CSV, Excel, OpenDocument, Word, Stata or a saved analysis, up to 5 MB"
                    ),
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
