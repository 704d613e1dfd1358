"""``make bench`` runs every part; ``make bench ARGS="redraw"`` runs some."""

import sys
import traceback

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import launch_chromium

from . import calculator, crowd, kernels, opening, outcomes, redraw, replay, web

PARTS = {
    "calculator": lambda _: calculator.run(),
    "main": redraw.run_main_widgets,
    "redraw": redraw.run,
    "opening": opening.run,
    "replay": replay.run,
    "web": web.run,
    "outcomes": outcomes.run,
    "kernels": kernels.run,
    "crowd": crowd.run,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no benchmark {unknown.pop()!r}; choose from {', '.join(PARTS)}.")
expect.set_options(timeout=60_000)
print("| What | hmwidgets | Baseline | Ratio | Target | |\n|---|--:|--:|--:|---|---|")
failed = []
before = psutil.cpu_times()
with sync_playwright() as playwright:
    browser = launch_chromium(playwright)
    for name in sys.argv[1:] or PARTS:
        try:
            PARTS[name](browser)
        except Exception:  # an hour's run should not be lost to one part
            traceback.print_exc()
            failed.append(name)
        for context in browser.contexts:  # a page that has lost its server keeps trying to reach it
            context.close()
spent = {name: now - getattr(before, name) for name, now in psutil.cpu_times()._asdict().items()}
if stolen := spent.get("steal"):  # a virtual machine's host makes every time longer and less steady
    wanted = sum(spent.values()) - spent["idle"]
    print(f"The host withheld {stolen / wanted:.0%} of the processor time wanted.")
if failed:
    sys.exit(f"These parts failed: {', '.join(failed)}.")
