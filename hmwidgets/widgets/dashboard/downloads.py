"""The files that the page hands over. The code for reports is imported when one is asked for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

from ...core.checks import InputError
from ...core.libraries import INSTALLED_VERSION, is_installed
from ...core.outcomes import Outcomes
from ...core.topic import NO_TOPIC
from ...data import saved
from ...data.outcomes import kind_of
from ...report import figure_list
from ...report.markup import Content, Html, tag
from ...report.renderers import files
from ...report.tables import TABLE_FORMATS
from ...report.words import plan
from ...report.words.names import file_name
from ...work import saving
from ...work.value import File
from ..kit.export import links
from ..kit.export.sharing import consent_box, copy_button, link_field
from ..kit.state.store import Store
from ..kit.views.controls import Controls, row
from ..kit.views.frame import Frame


def _what_a_file_holds(file: File) -> str:
    """People send a saved file to others, who can read all of it."""
    if len(file.sheets) < 2:
        return "The file holds your whole table, also the rows and columns that are hidden or not used."
    sheets = "each sheet that you have opened here"
    if saving.keeps_unopened_sheets(file):
        sheets = "all sheets of your workbook"
    return f"The file holds {sheets}, with all that is hidden or not used."


@dataclass(frozen=True)
class Downloads:
    """``page`` gives the explorers' settings, so that a figure shows what the screen does."""

    controls: Controls
    page: Frame
    appendix: bool

    @property
    def store(self) -> Store:
        return self.page.store

    def _save(self) -> None:
        store = self.store
        content = saving.as_file(store.work, self.page.owner).encode()
        saved.check_size(content)
        if store.outcomes:
            topic = store.outcomes.topic
        else:
            topic = store.table.source.topic if store.work.part.unread else store.latest.trials.topic
        if store.asks_for_sheet:  # its trials only stand in
            topic = NO_TOPIC
        self.controls.panel.download(file_name(topic, "analysis", "json"), content)

    def _of_all(self, outcomes: Outcomes, file_format: str) -> bytes:
        from ...report import exports
        from ...report.documents.outcomes import report_on

        if self.store.asks_about_outcomes:
            raise InputError("Say first which direction is benefit for each, and show the results.")
        return exports.report_file(
            report_on(outcomes, appendix=self.appendix), file_format, self.controls.panel.show_progress
        )

    def _of_one(self, what: str, file_format: str) -> bytes:
        from ...report import exports, figures
        from ...report.documents.analysis import report_of

        analysis, views, store = self.store.latest, self.page.chosen_views(), self.store
        if self.store.problem is not None:
            raise InputError("There is nothing to download until the table can be read.")
        if self.store.open_direction is not None:
            raise InputError("Say first which direction is benefit.")
        if self.store.asks_about_table:
            raise InputError("Say first whether this is your table. Until then there is no verdict.")
        standing = plan.about_one(store.outcomes, store.opened) if store.outcomes and store.opened else ""
        if what == "report":
            return exports.report_file(
                report_of(analysis, views, standing, appendix=self.appendix),
                file_format,
                self.controls.panel.show_progress,
            )
        if what == "tables":
            return exports.tables_file(analysis, file_format, standing)
        return files.render(figures.picture(analysis, what, views), file_format)

    def _download(self, what: str, file_format: str) -> None:
        store = self.store
        if store.outcomes and (store.in_overview or what == "outcomes"):
            topic, content = store.outcomes.topic, self._of_all(store.outcomes, file_format)
        else:
            topic, content = self.store.latest.trials.topic, self._of_one(what, file_format)
        self.controls.panel.download(file_name(topic, what, file_format), content)

    def _button(self, what: str, file_format: str, label: str, **attributes: Any) -> Html:
        action = partial(self._download, what, file_format)
        return self.controls.button(f"download/{what}.{file_format}", label, action, **attributes)

    def report(self) -> Content:
        no_word = f"The Word report needs {INSTALLED_VERSION}. You can print this one, or copy its text."
        return row(
            self._button("report", "html", "Download the report", data_primary=True),
            self._button("report", "docx", "Download the Word report")
            if is_installed("docx")
            else tag("p.hm-small", no_word),
            tag("progress", max=1, aria_label="Progress of the report"),
        )

    def _link(self) -> Content:
        """Only our own dashboard page can follow one."""
        store, dashboard = self.store, self.page.host
        if dashboard is None or not dashboard.in_app or (store.asks_about_table and not store.in_overview):
            return None
        if store.in_overview:
            return tag("p.hm-small", "A link holds one outcome. Open one to get its link.")
        agrees = store.work.table.shares_data
        link, remark = links.link_to(dashboard.name, dashboard, True, agrees)
        has_trials = agrees or not links.is_private(store.latest.trials)
        label = "A link to this answer" if has_trials else "A link with your settings only"
        return [
            row(tag("span.hm-file", label), copy_button()),
            consent_box(self.controls, store, "the link"),
            link_field(link, "Link to this answer"),
            tag("p.hm-small", remark),
        ]

    def others(self) -> Content:
        reports = ("html", "docx") if is_installed("docx") else ("html",)
        store, formats = self.store, dict[str, tuple[str, tuple[str, ...]]]()
        pictures, lacking = files.formats_on_offer()
        if not (store.in_overview or store.asks_about_table):
            formats = (
                {"outcomes": (f"The report on all {kind_of(store.outcomes)}s", reports)}
                if store.outcomes
                else {}
            )
            formats |= {
                name: (figure_list.FIGURES[name], pictures)
                for name in figure_list.available(self.store.latest)
            }
            formats["tables"] = "Tables", TABLE_FORMATS
        lines = [
            row(
                tag("span.hm-file", title),
                [
                    self._button(what, kind, kind.upper(), aria_label=f"{title} as {kind.upper()}")
                    for kind in kinds
                ],
            )
            for what, (title, kinds) in formats.items()
        ]
        save = [
            row(
                tag("span.hm-file", "Everything on this page, to open again"),
                self.controls.button("download/analysis.json", "Save the analysis", self._save),
            ),
            tag("p.hm-small", _what_a_file_holds(store.work.file)),
        ]
        return tag("div.hm-files", save, self._link(), lines, tag("p.hm-small", lacking))
