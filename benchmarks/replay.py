"""Pages with recorded states: their size, their first picture and a slider's step."""

from __future__ import annotations

import tempfile
from pathlib import Path

from playwright.sync_api import Browser

import hmwidgets as hm
from hmwidgets.app.notebooks import copy_lessons
from tests.browser.harness import file_server
from website.gallery import PICTURES

from .bare import bare_server, shiny_server
from .opening import SHINY, medians
from .pages import FIRST_PLOT, open_timed
from .redraw import paired
from .results import report


def _sizes(folder: Path) -> None:
    for name, (_, call, slider) in PICTURES.items():
        eval(call, {"hm": hm}).to_html(folder / f"{name}.html", vary=slider)
    hm.RejectionRegionExplorer().to_html(folder / "region-alpha.html", vary="alpha")  # every curve moves
    list(copy_lessons(folder / "course", pages=True))
    for what, pattern, limit in (("one-slider file", "*.html", 300), ("lesson", "course/[0-9]*.html", 1000)):
        largest = max(folder.glob(pattern), key=lambda path: path.stat().st_size)
        report(f"The largest {what} ({largest.stem})", largest.stat().st_size / 1000, limit, "kB", 1)


def run(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _sizes(folder)
        with file_server(folder) as host:
            host.url += "region.html"
            with shiny_server() as r:
                ours, shiny = medians(browser, (host, {"picture": [".hm-says", ".hm-chart svg"]}), (r, SHINY))
            report("Recorded regions: to the first picture, against Shiny", ours[0], shiny[0], "s", 0.25)
        with bare_server(preheat=True) as baseline:
            bare, rows = open_timed(browser, baseline.url, FIRST_PLOT).page.locator(".noUi-handle"), []
            for path in sorted(folder.glob("*.html")):
                visit = open_timed(browser, path.as_uri(), "[type=range]:enabled")
                rows.append((path.stem, *paired(visit.page.get_by_role("slider"), bare, 0.5)))
                visit.close()
        slowest, ours_ms, theirs = max(rows, key=lambda row: row[1] / row[2])
        report(f"Recorded: the slowest step ({slowest})", ours_ms, theirs, "ms", 0.5)
