"""From a slider step, or the end of a drag, to the picture."""

from __future__ import annotations

import math
import time
from statistics import median

from playwright.sync_api import Browser, Locator, expect

from hmwidgets.widgets.explorers.listing import EXPLORERS
from tests.browser.harness import dashboard_server
from tests.browser.pages import PLOT, QUESTIONS, Visit, table_of

from .bare import bare_server, voila_server
from .pages import FIRST_PLOT, open_timed, step_times
from .results import report

APPS = (
    "absolute",
    "budget",
    "count",
    "sensitivity",
    "planner",
    "sequential",
    "replication",
    "power",
    "null",
    "repeats",
)
# Panels out of sight follow late, and would slow the bare page.
_UNTIL_ALL_PANELS_FOLLOWED = "() => stopwatch.since(performance.now(), undefined, 500)"
# Thirty steps give a ratio only to within 15%, too roughly to judge one that is close to its target.
# The dashboard's first slider, the one moved `by` pointer or keys, always gets the longer run.
_TURNS, _TURNS_IF_CLOSE, _CLOSE = 3, 6, 0.85
_MOST_SLIDERS = 20

BARE_STEPS = 1.75  # the target for one step of a slider
MAIN_STEPS = 1.5  # that for the three main widgets, under either renderer
_DASHBOARD_IN_BQPLOT = """
from hmwidgets.app.pages import page
shown = page("dashboard")
shown.children[-1].renderer = "bqplot"
shown
"""
_WITH_ITS_FIGURES_TAKEN = """
import hmwidgets as hm
plot = hm.PValueFunctionPlot()
figures = plot.figures
plot
"""
MAIN = {"region": "Rejection regions", "effect": "p-value function", "bounds": "Bound table"}


def paired(slider: Locator, bare: Locator, target: float, by: str | None = None) -> tuple[float, float]:
    """The medians of both sliders. They take turns, so that a slow spell of the machine falls on both."""
    ours, theirs = [], []
    for turn in range(_TURNS_IF_CLOSE):
        if turn == _TURNS and not by and median(ours) < _CLOSE * target * median(theirs):
            break
        ours += step_times(slider, 10, by)
        slider.evaluate(_UNTIL_ALL_PANELS_FOLLOWED)
        theirs += step_times(bare, 10)
    assert median(ours) > 0, f"{slider.get_attribute('aria-label')} changes nothing on the page"
    return median(ours), median(theirs)


def _sliders(what: str, visit: Visit, view: Locator, bare: Locator, target: float) -> None:
    """Every slider of one explorer. The row gives the one with the worst ratio."""
    visit.unfold("Level", "Move a trial", "Weights, level", "Settings")
    view.evaluate("view => view.scrollIntoView()")
    visit.wait_for_charts()
    sliders = view.get_by_role("slider").all()
    if len(sliders) > _MOST_SLIDERS:  # one for each of many trials, all alike; the others come last
        sliders = sliders[:2] + sliders[-2:]
    rows = [(slider.get_attribute("aria-label"), *paired(slider, bare, target)) for slider in sliders]
    assert "could not be drawn" not in view.inner_text()
    label, ours, theirs = max(rows, key=lambda row: row[1] / row[2])
    report(f"{what} ({label})", ours, theirs, "ms", target)


def in_dashboard(what: str, visit: Visit, bare: Locator, target: float, questions: list[str]) -> None:
    for question in questions:
        visit.ask(question)
        for title in visit.each_picture():
            if visit.page.get_by_label("for the table").count():  # that slider moves nothing else
                visit.unfold("How to read")
            _sliders(f"{what}: {title}", visit, visit.page.locator(".hm-stage"), bare, target)


def _replication(visit: Visit, bare: Locator) -> None:
    """The dashboard asks that question of two trials only."""
    visit.upload(table_of(2))
    visit.click("Did it replicate")
    visit.page.get_by_label("The original study is").select_option(label="Trial 1")
    expect(visit.page.locator(".hm-chart")).to_have_count(2)
    stage = visit.page.locator(".hm-stage")
    _sliders("Step, dashboard: replication", visit, stage, bare, BARE_STEPS)


def _drag_lag(visit: Visit, grip: Locator, across: Locator) -> float:
    """Shake the mouse for two seconds, as fast as possible, and let go a third of the way along."""
    grip.hover()
    visit.page.evaluate("stopwatch.leaveOutWhatIsUnseen()")
    box, held, mouse = across.bounding_box(), grip.bounding_box(), visit.page.mouse
    y, start = held["y"] + held["height"] / 2, time.monotonic()
    mouse.down()
    while (elapsed := time.monotonic() - start) < 2:
        mouse.move(box["x"] + box["width"] * (0.6 + 0.3 * math.sin(9 * elapsed)), y)
    mouse.move(box["x"] + box["width"] / 3, y)
    mouse.up()
    return visit.page.evaluate("stopwatch.since(releasedAt, undefined, 700)")


def _drags(visit: Visit, bare: Locator) -> None:
    visit.ask("Is the evidence")
    visit.regions()
    chart, slider = visit.page.locator(".hm-chart").first, visit.control("p1:slider")
    chart.scroll_into_view_if_needed()
    visit.wait_for_charts()
    lags = [_drag_lag(visit, visit.handles(0), chart.locator(PLOT)) for _ in range(5)]
    expect(visit.says).to_contain_text(f"p₁ = {visit.control('p1').input_value()} ")
    report(
        "End of a two-second drag of the point, in the dashboard",
        median(lags),
        median(step_times(bare)),
        "ms",
        5,
    )
    lags = [_drag_lag(visit, slider, slider) for _ in range(5)]
    expect(visit.says).to_contain_text(f"p₁ = {visit.control('p1').input_value()} ")
    report("The same for a slider", median(lags), median(step_times(bare)), "ms", 5)
    visit.page.evaluate("stopwatch.leaveOutNothing()")


def _main_in_dashboard(what: str, visit: Visit, bare: Locator) -> None:
    for name, picture in MAIN.items():
        visit.click("How large" if name == "effect" else "Is the evidence")
        if name != "effect":
            visit.click(picture)
        expect(visit.page.locator(".hm-stage h2")).to_have_text(EXPLORERS[name].heading)
        _sliders(f"{what}: {name}", visit, visit.page.locator(".hm-stage"), bare, MAIN_STEPS)


def run_main_widgets(browser: Browser) -> None:
    """Each alone and in the dashboard, as plain SVG and in bqplot."""
    with bare_server(preheat=True) as baseline, dashboard_server("--preheat", 0) as server:
        bare = open_timed(browser, baseline.url, FIRST_PLOT).page.locator(".noUi-handle")
        for renderer in ("svg", "bqplot"):
            for name in MAIN:
                visit = open_timed(browser, f"{server.app(name)}?renderer={renderer}")
                view = visit.page.locator(".hm-explorer")
                _sliders(f"Step, alone, {renderer}: {name}", visit, view, bare, MAIN_STEPS)
                visit.close()
        _main_in_dashboard("Step, dashboard, svg", open_timed(browser, server.url), bare)
        with voila_server(_DASHBOARD_IN_BQPLOT, "--template=hmwidgets", preheat=False) as own:
            visit = open_timed(browser, own.url)
            _main_in_dashboard("Step, dashboard, bqplot", visit, bare)
            assert visit.page.locator(".bqplot").count()
        with voila_server(_WITH_ITS_FIGURES_TAKEN, "--template=hmwidgets", preheat=False) as own:
            times = paired(open_timed(browser, own.url).control("level:slider"), bare, MAIN_STEPS)
            report("Step, with the figures taken by a program: effect (level)", *times, "ms", None)


def run(browser: Browser) -> None:
    with bare_server(preheat=True) as baseline, dashboard_server("--preheat", 0) as server:
        bare = open_timed(browser, baseline.url, FIRST_PLOT).page.locator(".noUi-handle")
        for name in APPS:
            visit = open_timed(browser, server.app(name))
            _sliders(f"Step, alone: {name}", visit, visit.page.locator(".hm-explorer"), bare, BARE_STEPS)
            if name == "power":
                visit.type("n", "10")
                times = paired(visit.control("alpha:slider"), bare, 4)
                report("Step, project power with 10 trials (level α)", *times, "ms", 4)
            visit.close()
        visit = open_timed(browser, server.url)
        for by in ("pointer", "keys"):
            at_the_top = paired(visit.control("p1:slider"), bare, BARE_STEPS, by)
            report(f"Step, dashboard, with the verdict in view too, by {by}", *at_the_top, "ms", BARE_STEPS)
        risk = paired(visit.control("baseline:slider"), bare, BARE_STEPS)
        report("Step, dashboard, the risk without treatment", *risk, "ms", BARE_STEPS)
        in_dashboard("Step, dashboard", visit, bare, BARE_STEPS, list(QUESTIONS))
        _drags(visit, bare)
        visit.upload(table_of(50))
        expect(visit.verdict).to_contain_text("50 trials")
        in_dashboard("Step, 50 trials", visit, bare, 4, list(QUESTIONS)[:4])
        _replication(visit, bare)
