"""Opening pages and reading their cost."""

from __future__ import annotations

import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser

from tests.browser.harness import Server
from tests.browser.pages import Visit

STOPWATCH = Path(__file__).with_name("stopwatch.js").read_text(encoding="utf-8")
FIRST_PLOT = ".bqplot path.line[d]"


def wait_for_calm() -> None:
    """Kernels that are still being heated would compete for the cores."""
    deadline = time.monotonic() + 30
    while psutil.cpu_percent(1.5) > 15 and time.monotonic() < deadline:
        pass


def open_timed(browser: Browser, url: str, ready: str = FIRST_PLOT) -> Visit:
    visit = Visit(browser, url, ready)
    visit.page.evaluate(STOPWATCH)
    wait_for_calm()
    return visit


def kernel_megabytes(server: Server, visit: Visit) -> float:
    return server.kernels()[visit.kernel_id()].memory_info().rss / 1e6
