"""One visitor with an empty cache: the first picture, the first answer of a slider, and the bytes."""

from __future__ import annotations

import json
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Browser

from tests.browser.harness import Server, dashboard_server

from .bare import bare_server, shiny_server
from .pages import FIRST_PLOT, wait_for_calm
from .results import report

_TIMER = Path(__file__).with_name("opening.js").read_text(encoding="utf-8")
OURS = {
    "picture": [".hm-verdict", ".hm-people", ".hm-forest"],
    "slider": '[data-name="p1:slider"]',
    "answer": ".hm-says",
}
_BARE = {"picture": [FIRST_PLOT], "slider": ".noUi-handle", "answer": FIRST_PLOT}
SHINY = {"picture": ["#sentence:not(:empty)", "#plot img"]}
ROUNDS = 5
_WITHIN_A_MINUTE = "Promise.race([times, new Promise((_, fail) => setTimeout(fail, 60000, 'No picture'))])"
FETCHED = (
    "['navigation', 'resource'].flatMap(type => performance.getEntriesByType(type)).map(one => one.toJSON())"
)


def _open(browser: Browser, server: Server, marks: dict[str, Any]) -> tuple[float, float, float, int]:
    """Seconds to the picture and to the answer, megabytes and requests."""
    page, frames = browser.new_context(viewport={"width": 1366, "height": 768}).new_page(), []
    page.add_init_script(f"{_TIMER}; window.times = timeOpening({json.dumps(marks)})")
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(len(frame))))
    wait_for_calm(at_least=6)  # by then both servers have replaced the kernel that the last visitor took
    page.goto(server.url)
    picture, answer = page.evaluate(_WITHIN_A_MINUTE)
    fetched = page.evaluate(FETCHED)
    page.goto("about:blank")
    page.context.close()
    return (
        picture,
        answer or 0,
        (sum(frames) + sum(one["transferSize"] for one in fetched)) / 1e6,
        len(fetched),
    )


def medians(browser: Browser, *pages: tuple[Server, dict[str, Any]]) -> list[list[float]]:
    rounds = [[_open(browser, *page) for page in pages] for _ in range(ROUNDS)]
    return [list(map(median, zip(*openings, strict=True))) for openings in zip(*rounds, strict=True)]


def run(browser: Browser) -> None:
    with dashboard_server() as server, bare_server(preheat=True) as voila, shiny_server() as r:
        ours, bare, shiny = medians(browser, (server, OURS), (voila, _BARE), (r, SHINY))
    report("Opening to the verdict and a picture, against Shiny", ours[0], shiny[0], "s", 0.5)
    report("Opening until a slider answers, kernels kept ready", ours[1], bare[1], "s", 1)
    report(f"A first visit ({ours[3]:.0f} requests against {bare[3]:.0f})", ours[2], bare[2], "MB", None)
    report("The same against the limit", ours[2], 2, "MB", 1)
    with dashboard_server("--preheat", 0) as server, bare_server(preheat=False) as voila:
        ours, bare = medians(browser, (server, OURS), (voila, _BARE))
    report("Opening until a slider answers, none kept ready", ours[1], bare[1], "s", 1)
