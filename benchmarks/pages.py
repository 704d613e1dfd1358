"""Opening pages and reading their cost."""

from __future__ import annotations

import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Locator

from tests.browser.harness import Server
from tests.browser.pages import LIVE, Visit

STOPWATCH = Path(__file__).with_name("stopwatch.js").read_text(encoding="utf-8")
FIRST_PLOT = ".bqplot path.line[d]"


def wait_for_calm(at_least: float = 0) -> None:
    """Kernels that are still being heated would compete for the cores."""
    time.sleep(at_least)
    deadline = time.monotonic() + 30
    while psutil.cpu_percent(1.5) > 15 and time.monotonic() < deadline:
        pass


def open_timed(browser: Browser, url: str, ready: str = LIVE) -> Visit:
    visit = Visit(browser, url, ready)
    visit.page.locator(ready).first.wait_for()
    visit.page.evaluate(STOPWATCH)
    wait_for_calm()
    return visit


def kernel_megabytes(server: Server, visit: Visit) -> float:
    return server.kernels()[visit.kernel_id()].memory_info().rss / 1e6


def all_megabytes(server: Server) -> float:
    """Proportional: a page that several processes share counts once."""
    processes = psutil.Process(server.process.pid), *server.children()
    return sum(process.memory_full_info().pss for process in processes) / 1e6


def step_times(slider: Locator, count: int = 20, by: str | None = None) -> list[float]:
    """``by`` "pointer" or "keys" moves it as they would, starting from the top of the page."""
    return slider.evaluate("(slider, given) => stopwatch.steps(slider, ...given)", [count, by])
