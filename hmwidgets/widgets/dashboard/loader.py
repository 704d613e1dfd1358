"""The dashboard's top: its title, the ways in (an example, a file, pasted text) and the ways out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets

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
from ...data.grid import Grid, Row
from ...data.limits import MAX_BYTES, check_size
from ...data.reader import open_content, tables_in
from ...data.saved_files import SavedOutcomes
from ...data.source import Options, Source
from ...report.markup import Content, tag
from ..kit.browser.pacing import PACING
from ..kit.state import programmes
from ..kit.state.state import State
from ..kit.state.work import File
from ..kit.views.controls import row
from ..kit.views.frame import Frame
from ..kit.views.history_bar import history_bar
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


def _title(file: File) -> str:
    table = file.table
    source = table.split_from if table.is_split else table.whole.source
    title = source.title if source else file.name
    if table.is_split:
        title = title or programmes.outcomes_of(table).topic.title
        return f"{title or 'Your trials'} ({len(table.outcomes)} outcomes)"
    return title or (table.whole.analysis.trials.title if table.whole.was_read else "")


class Loader(View):
    def __init__(self, state: State, host: Frame) -> None:
        self._host = host
        self._drawer = ""  # which of the two is open
        super().__init__(state=state)

    def _build(self) -> list[ipywidgets.Widget]:
        self._frame.minds_place = False
        return super()._build()

    @contextmanager
    def _replacing(self) -> Iterator[None]:
        with self._store.all_or_nothing():
            yield
            self._panel.refusals.clear()
            self._drawer = ""

    def _choose_example(self, key: str) -> None:
        with self._replacing():
            if key == "earlier":
                self._store.go_back()
            elif key in PROGRAMMES:
                self._host.open(SavedOutcomes(example_outcomes(key)))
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
        with self._replacing():
            if saved.is_saved(content):
                self._host.open(saved_files.loads(content))
            elif (sheets := tables_in(content)) is not None:
                self._store.load_sheets(sheets, filename)
            else:
                self._store.load(open_content(content, filename))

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
        controls, store = self._controls, self._store
        file, earlier = store.work.file, store.work.earlier
        self._panel.actions |= {"upload": self._receive, "paste": self._receive}
        key = (programme_key(store.outcomes) if store.outcomes else example_key(store.work.part.source)) or ""
        choices = ({} if key else {"": _title(file) or "Your trials"}) | EXAMPLES | PROGRAMMES
        if earlier is not None:
            choices["earlier"] = f"Back to: {_title(earlier) or 'your trials'}"
        sheets: dict[str | None, str] = {None: "Choose a sheet"} if file.sheet is None else {}
        sheets |= {name: f"{name} (hidden)" if one.is_hidden else name for name, one in file.sheets.items()}
        sheet = controls.select(
            "sheet", "Sheet", sheets, file.sheet, store.choose_sheet, asking=None in sheets
        )
        downloads = Downloads(controls, self._host)
        return tag(
            "div.hm-top",
            tag("div", tag("h1", TITLE), tag("p.hm-small", _SUBTITLE)),
            history_bar(controls, store),
            row(
                controls.select("example", "Trials", choices, key, self._choose_example),
                sheet if len(file.sheets) > 1 else None,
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
