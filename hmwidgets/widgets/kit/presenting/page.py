"""An explorer's live page: heading, controls, sentence, pictures and folds."""

from __future__ import annotations

from functools import partial

import ipywidgets

from ....core import checks
from ....core.analysis import settings_of
from ....core.settings import SAID_OF_THE_TABLE, SETTINGS
from ....report.markup import Content, tag, unbroken
from ....report.progress import Progress
from ....report.words import plan
from ..browser.pacing import PACING
from ..contract.declaration import Declaration
from ..contract.view import Vary
from ..export import links
from ..export.downloads import download_buttons
from ..export.sharing import Sharing
from ..views.controls import fold
from ..views.doubts import answers
from ..views.frame import frame_of
from ..views.history_bar import history_bar
from .charts import Charts
from .files import file_of
from .showing import Shown, cautions, is_usable, shown_or_reason

_CLASSES = {
    "beside": "hm-beside",
    "beside-with-key": "hm-beside-with-key",
    "below": "hm-below",
    "stacked": "hm-below",
}
_HOW_TO_READ = "How to read it, and the numbers"


class Page:
    def __init__(self, explorer: Declaration) -> None:
        self._explorer = explorer
        self._frame = frame_of(explorer)
        self._store = self._frame.store
        self._sharing = Sharing(self._frame, self.recorded)
        self.charts = Charts(explorer)
        self.grid = ipywidgets.Box([self._frame.panel], _dom_classes=["hm-explorer"])

    def recorded(self, vary: Vary | None, progress: Progress) -> str:
        """The explorer as one HTML file whose sliders move with no kernel."""
        from .recorded import recorded_page

        return recorded_page(self._explorer, vary, progress)

    def _shows(self, part: str) -> bool:
        return part in self._explorer.parts

    def render(self) -> Content:
        explorer = self._explorer
        if explorer.arrangement == "compact":
            return self._compact()
        now = shown_or_reason(explorer)
        scenes = now.scenes if self._shows("plot") else ()
        description = f"{explorer.heading} {now.sentence}"
        self.charts.show(scenes, description)
        self._arrange()
        self._frame.panel.actions["link"] = partial(links.follow, self._frame)

        usable = is_usable(explorer)
        caution = cautions(explorer, now.view, beside_verdict=self._frame.has_host) if usable else ""
        warning = f"{caution} {now.view.warning}".strip()
        controls, more_controls = self._controls() if usable else (None, None)
        details = now.details if self._shows("details") else None
        introduction = tag("p.hm-small", explorer.introduction)
        # A question then opens on one sentence, one picture and its controls.
        is_folded = self._frame.has_host or bool(explorer.how_to_read and self._shows("controls"))
        how_to_read = None
        if is_folded and (explorer.introduction or details):
            title = explorer.how_to_read or _HOW_TO_READ
            how_to_read = fold(title, introduction, tag("div.hm-result", details), is_wide=True)
        small_print = " ".join(filter(None, [now.unseen if scenes else "", self._other_settings()]))
        has_picture = self._shows("plot") or self._shows("trials")
        return [
            self._head(None if is_folded else introduction, has_caution=bool(caution)),
            tag("div.hm-inputs", controls),
            tag(
                "p.hm-says.hm-result.hm-steady",
                tag("strong.hm-warning", warning and f"{warning} "),
                tag("span", unbroken(now.view.sentence)),
                aria_live="polite",
                data_describes=description,
                hidden=not self._shows("sentence"),
            ),
            tag(
                "div.hm-picture.hm-result",
                now.view.lead if self._shows("details") else None,
                now.view.picture if has_picture else None,
                data_overlays=self.charts.overlays(scenes),
            ),
            tag(
                "div.hm-legend", now.legend if self._shows("legend") else None, tag("p.hm-small", small_print)
            ),
            tag("div.hm-details.hm-result", None if is_folded else details),
            tag("div.hm-more", more_controls, how_to_read, self._ways_out(now, usable)),
        ]

    def _compact(self) -> Content:
        """For a place beside a verdict, which says itself why there is no result."""
        now = shown_or_reason(self._explorer)
        if not now.is_result or self._store.in_overview:
            return tag("div.hm-how-much")
        view = now.view
        warning = tag("strong", view.warning and f"{view.warning} ")
        return tag(
            "div.hm-how-much",
            tag("p.hm-result.hm-steady", warning, unbroken(view.sentence), aria_live="polite"),
            tag("div.hm-result", view.picture),
            self._explorer.controls(),
            now.details,
        )

    def _arrange(self) -> None:
        wanted = _CLASSES[checks.choice("arrangement", self._explorer.arrangement, _CLASSES)]
        for name in set(_CLASSES.values()) - {wanted}:
            self.grid.remove_class(name)
        self.grid.add_class(wanted)
        panel = self._frame.panel
        self.grid.children = [panel] if self.charts.are_svg else [panel, self.charts.box]

    def _head(self, introduction: Content, *, has_caution: bool) -> Content:
        explorer, frame = self._explorer, self._frame
        is_own_page = frame.in_app and not frame.has_host
        return tag(
            "div.hm-head",
            [tag("h2", explorer.title or explorer.heading), introduction] if self._shows("title") else None,
            history_bar(explorer.ui, self._store) if is_own_page else None,
            explorer.ui.message("link"),
            tag("p.hm-warning", links.on_arrival(frame)) if is_own_page else None,
            self._among_outcomes(),
            self._doubts() if has_caution and not (frame.has_host or self._store.askers) else None,
        )

    def _controls(self) -> tuple[Content, Content]:
        """Those by the picture and those under it, as far as ``parts`` asks for them."""
        ui = self._explorer.ui
        if not (PACING.is_sliding and self._frame.panel.unseen):  # or those in unseen parts would go missing
            ui.made.clear()
            ui.sliders.clear()
        controls = self._explorer.controls()
        more_controls = self._explorer.more_controls()
        if self._shows("controls"):
            return controls, more_controls
        return [ui.made.get(part) for part in self._explorer.parts], None

    def _ways_out(self, now: Shown, usable: bool) -> Content:
        explorer = self._explorer
        sharing = None
        if self._frame.in_app and usable:
            sliders = {name: slider.label for name, slider in explorer.ui.sliders.items()}
            sharing = self._sharing.to_html(sliders, explorer.needs_trials)
        downloads = None
        if (now.scenes or now.view.picture) and (self._shows("controls") or self._shows("download")):
            make_file = partial(file_of, explorer, self.charts)
            buttons = partial(download_buttons, explorer.ui, self._frame, make_file)
            downloads = explorer.ui.lazily("downloads", buttons)
        if not (downloads or sharing):
            return None
        return fold("Download or share" if sharing else "Download", downloads, sharing)

    def _other_settings(self) -> str:
        """Settings that were given but have no control here. The dashboard shows them all itself."""
        if self._frame.has_host or not self._shows("controls"):
            return ""
        ignored = self._explorer.ignores
        unmentioned = ("accept", "pooling", *SAID_OF_THE_TABLE, *self._explorer.ui.made)
        texts = []
        for name, value in settings_of(self._explorer.analysis).items():
            if value == SETTINGS[name].default or name in unmentioned:
                continue
            if name in ignored:
                texts.append(f"{name} {checks.brief(value)} (no part in this picture)")
            elif name != "alpha":
                texts.append(f"{name} {checks.brief(value)}")
        return f"Settings: {'; '.join(texts)}." if texts else ""

    def _among_outcomes(self) -> Content:
        outcomes, opened = self._store.outcomes, self._store.opened
        if self._frame.has_host or not (self._explorer.needs_trials and outcomes and opened):
            return None
        return tag("p.hm-warning", f"{opened}. {plan.about_one(outcomes, opened)}".strip())

    def _doubts(self) -> Content:
        """In the dashboard they stand with the verdict instead."""
        ui = self._explorer.ui
        found = [
            tag("div.hm-doubt", tag("p", doubt.message), answers(ui, self._store, doubt))
            for doubt in self._store.latest.doubts
        ]
        return tag("div.hm-verdict.hm-open", found, ui.message("answer")) if found else None
