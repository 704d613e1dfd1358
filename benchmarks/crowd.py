"""Thirty visitors on loopback, each with their own table, all moving a slider at once."""

from __future__ import annotations

import math
import re
import time
from statistics import NormalDist, median, quantiles

from playwright.sync_api import Browser, Error, expect

from tests.browser.harness import dashboard_server, wait_until
from tests.browser.pages import LIVE, Visit

from .pages import STOPWATCH, all_megabytes, wait_for_calm

VISITORS, STEPS, _AT_ONCE = 30, 25, 3


def _harmonic_p(p1: float, p2: float) -> float:
    z1, z2 = (NormalDist().inv_cdf(p) for p in (p1, p2))
    return NormalDist().cdf(-2 / math.hypot(1 / z1, 1 / z2)) / 2


def run(browser: Browser) -> None:
    with dashboard_server() as server:
        wait_for_calm()
        start = time.monotonic()
        visits: list[Visit] = []
        # Thirty browsers starting at once on the server's own cores would measure Chromium, not us.
        while len(visits) < VISITORS:
            visits += [Visit(browser, server.url, None) for _ in range(_AT_ONCE)]
            for visit in visits[-_AT_ONCE:]:
                try:
                    visit.page.wait_for_selector(LIVE)
                except Error:
                    print(
                        len(visits),
                        visit.errors,
                        visit.page.inner_text("body")[-300:],
                        server.log.read_text(),
                    )
                    raise
        arrival = time.monotonic() - start
        own = [round(0.004 * 1.14**number, 5) for number in range(VISITORS)]
        for number, visit in enumerate(visits):
            visit.upload(f"Trial,One-sided p\nFirst,0.001\nVisitor {number},{own[number]}")
            expect(visit.page.locator(".hm-data tbody")).to_contain_text(f"Visitor {number}")
            visit.page.evaluate(STOPWATCH)
        wait_for_calm()
        for visit in visits:
            visit.control("p1:slider").evaluate(
                "(slider, n) => { window.times = stopwatch.steps(slider, n) }", STEPS
            )
        times = [step for visit in visits for step in visit.page.evaluate("times")]
        for number, visit in enumerate(visits):
            expect(visit.control("p1")).to_have_value("0.0018")  # five stops up from 0.001
            visit.page.evaluate("scrollTo(0, 0)")
            visit.settle()
            shown = float(re.search(r"p = ([\d.e-]*\d)", visit.verdict.inner_text())[1])
            assert math.isclose(shown, _harmonic_p(0.0018, own[number]), rel_tol=0.05), (
                number,
                shown,
            )  # two digits
            expect(visit.page.locator(".hm-data tbody th").nth(1)).to_have_text(f"Visitor {number}")
        memory = all_megabytes(server)
        theirs = {visit.kernel_id() for visit in visits}
        assert len(theirs) == VISITORS
        for visit in visits:
            visit.close()
        wait_until(lambda: not theirs & server.kernels().keys(), "the visitors' kernels to end")
    print(
        f"\n{VISITORS} visitors: all were live {arrival:.0f} s after the first arrived. "
        f"{len(times)} steps: "
        f"median {median(times):.0f} ms, 95th percentile {quantiles(times, n=20)[-1]:.0f} ms. Server and "
        f"kernels: {memory / 1000:.1f} GB (PSS). "
        "Everyone saw their own right numbers, and no visitor's kernel was left."
    )
