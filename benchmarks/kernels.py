"""Many visitors' kernels: how soon they are ready, and their memory when new and after long use."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from statistics import median

from playwright.sync_api import Browser, expect

import hmwidgets as hm
from tests.browser.harness import Server, dashboard_server, fetch
from tests.browser.pages import table_of
from tests.widgets.helpers import open_widgets, upload

from .bare import bare_server
from .pages import all_megabytes, kernel_megabytes, open_timed, step_times, wait_for_calm
from .results import report

_AT_ONCE, _FURTHER = 12, 6


def _burst(starting: AbstractContextManager[Server]) -> float | None:
    """A page is complete once its kernel has built it. None if any is not."""
    with starting as server, ThreadPoolExecutor(_AT_ONCE) as pool:
        wait_for_calm(at_least=3)
        start = time.monotonic()
        pages = list(pool.map(fetch, [server.url] * _AT_ONCE))
        seconds = time.monotonic() - start
    return seconds if all("application/vnd.jupyter.widget-view+json" in body for _, body in pages) else None


def _further_visitor(browser: Browser, starting: AbstractContextManager[Server], slider: str) -> float:
    """What the server and all its processes grow by, for a visitor who has moved a slider."""
    with starting as server:
        visits, sizes = [], []
        for _ in range(1 + _FURTHER):
            visits.append(open_timed(browser, server.url, slider))
            step_times(visits[-1].page.locator(slider), 5)
            sizes.append(all_megabytes(server))
        for visit in visits:
            visit.close()
    return (sizes[-1] - sizes[0]) / _FURTHER


def _long_use(browser: Browser, server: Server) -> None:
    visit, sizes = open_timed(browser, server.url), []
    for load in range(100):
        visit.upload(table_of(2 + load % 9), f"table{load}.tsv")
        expect(visit.page.locator(".hm-data caption")).to_have_text(f"table{load}.tsv")
        visit.click("Evidence budget")  # more than five trials open on a picture without their sliders
        for _ in range(10):
            visit.control("p1:slider").press("ArrowLeft")
            visit.settle()
        sizes.append(kernel_megabytes(server, visit))
    report(
        "A kernel, resident, after 100 loads and 1,000 moves, against after the first",
        sizes[-1],
        sizes[0],
        "MB",
        1.1,
    )
    visit.close()
    dashboard, widgets = hm.Dashboard(), open_widgets()
    for name in ("count", "region"):  # each is made once, when it is first needed
        dashboard.explorer(name)
    count = len(widgets)
    for move in range(1000):
        if move % 10 == 0:
            upload(dashboard, table_of(2 + move // 10 % 9), "table.tsv")
        dashboard.explorer("region").p1 = 0.001 * (1 + move % 97)
    report("Widget count after the same, against before", len(widgets), count, "models", 1)


def run(browser: Browser) -> None:
    rounds = [(_burst(dashboard_server()), _burst(bare_server(preheat=True))) for _ in range(3)]
    assert all(seconds for seconds, _ in rounds), "One of our pages was not built."
    # Stock Voilà sometimes fails a page under this load; such a round of its is left out.
    ours, bare = (median(filter(None, times)) for times in zip(*rounds, strict=True))
    report("Twelve pages at once, until all kernels are ready", ours, bare, "s", 0.33)
    ours = _further_visitor(browser, dashboard_server("--preheat", 0), '[data-name="p1:slider"]')
    bare = _further_visitor(browser, bare_server(preheat=False), ".noUi-handle")
    report("Memory for each further visitor (PSS)", ours, bare, "MB", 0.5)
    with dashboard_server("--preheat", 0) as server:
        _long_use(browser, server)
