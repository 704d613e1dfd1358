"""Time to the first plot, and a visitor's memory when new and after long use."""

from __future__ import annotations

import time
from statistics import median

from playwright.sync_api import Browser, expect

import hmwidgets as hm
from tests.browser.harness import Server, dashboard_server
from tests.browser.pages import Visit, table_of
from tests.widgets.helpers import open_widgets, upload

from .bare import bare_server
from .pages import FIRST_PLOT, kernel_megabytes, open_timed, wait_for_calm
from .results import report


def _first_plot(browser: Browser, server: Server) -> tuple[float, float]:
    wait_for_calm()
    start = time.monotonic()
    visit = Visit(browser, server.url, FIRST_PLOT)
    figures = time.monotonic() - start, kernel_megabytes(server, visit)
    visit.close()
    return figures


def _long_use(browser: Browser, server: Server) -> None:
    visit = open_timed(browser, server.url)
    before = kernel_megabytes(server, visit)
    for load in range(100):
        visit.upload(table_of(2 + load % 20), f"table{load}.tsv")
        expect(visit.page.locator(".hm-data caption")).to_have_text(f"table{load}.tsv")
        for _ in range(10):
            visit.control("p1:slider").press("ArrowLeft")
            visit.settle()
    report(
        "Kernel memory after 1,000 moves and 100 loads, against before",
        kernel_megabytes(server, visit),
        before,
        "MB",
        1.1,
    )
    visit.close()
    dashboard, widgets = hm.Dashboard(), open_widgets()
    count = len(widgets)
    for move in range(1000):
        if move % 10 == 0:
            upload(dashboard, table_of(2 + move // 10 % 20), "table.tsv")
        dashboard.explorer("region").p1 = 0.001 * (1 + move % 97)
    report("Widget count after the same, against before", len(widgets), count, "models", 1)


def run(browser: Browser) -> None:
    for label, preheat in (("cold", False), ("preheated", True)):
        with bare_server(preheat=preheat) as baseline, dashboard_server("--preheat", int(preheat)) as server:
            rounds = [(*_first_plot(browser, server), *_first_plot(browser, baseline)) for _ in range(5)]
            seconds, memory, bare_seconds, bare_memory = map(median, zip(*rounds, strict=True))
            report(f"Opening the dashboard to its first plot, {label}", seconds, bare_seconds, "s", 1.5)
            if preheat:
                report("Kernel memory of one visitor", memory, bare_memory, "MB", 1.25)
                _long_use(browser, server)
