"""Retakes the pictures in the manual: ``make screenshots``."""

from playwright.sync_api import expect, sync_playwright

from ..common import ROOT
from .harness import dashboard_server, launch_chromium
from .pages import LIVE, Visit

IMAGES = ROOT / "docs/images"
PASTED = (
    "Trial\tHazard ratio (95% CI)\nNorth\t0·74 (0·59–0·93)\nSouth\t0·81 (0·67–0·98)\nEast\t0·66 (0·45–0·97)"
)


def main():
    with dashboard_server() as server, sync_playwright() as playwright:
        visit = Visit(launch_chromium(playwright), server.url, LIVE, width=1280, height=1152)
        page = visit.page
        visit.wait_for_charts()
        page.screenshot(path=IMAGES / "dashboard.png")
        visit.ask("How large", "Which effects fit")
        page.locator(".hm-chart").last.scroll_into_view_if_needed()
        visit.wait_for_charts()
        page.locator(".hm-stage").screenshot(path=IMAGES / "effect.png")
        visit.upload(PASTED, "my-trials.txt")
        expect(visit.verdict).to_contain_text("3 trials")
        visit.unfold("Edit")
        page.evaluate("scrollTo(0, 0)")
        bottom = page.locator(".hm-questions").bounding_box()["y"]
        page.screenshot(path=IMAGES / "own-table.png", clip={"x": 0, "y": 0, "width": 1280, "height": bottom})


if __name__ == "__main__":
    main()
