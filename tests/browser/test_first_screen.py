"""What the server sends before any script has run."""

import re

import pytest
from playwright.sync_api import expect

from .harness import dashboard_server, fetch, wait_until
from .pages import LIVE

PLACES = """() =>
    [...document.querySelectorAll('h1, h2, .hm-verdict, .hm-forest, .hm-says, .hm-chart, .hm-people')]
    .map(node => node.getBoundingClientRect()).filter(box => box.height && box.top < innerHeight)
    .flatMap(box => [box.left, box.top, box.width, box.height])"""


@pytest.mark.parametrize(("name", "width"), [("dashboard", 1366), ("dashboard", 390), ("effect", 1366)])
def test_the_live_page_takes_over_without_a_jump(app, name, width):
    still = app(name, ready=".hm-says", width=width, java_script_enabled=False).page
    expect(still.locator(".hm-chart svg path, .hm-people path").first).to_be_attached()
    expect(still.get_by_role("slider").first).to_be_disabled()
    expect(still.get_by_text("Starting the controls")).to_be_visible()
    live = app(name, width=width).page
    assert still.locator(".hm-says").first.text_content() == live.locator(".hm-says").first.text_content()
    assert still.evaluate(PLACES) == pytest.approx(live.evaluate(PLACES), abs=1)


def test_it_is_calculated_for_the_servers_own_table(visit, tmp_path):
    (tmp_path / "mine.csv").write_text('Trial,One-sided p\n"<b data-name=""x"">",0.026\nSouth,0.001')
    with dashboard_server(tmp_path / "mine.csv", "--alpha", "5-sigma", "--preheat", 0) as server:
        page = visit(server.url, ready=".hm-verdict", java_script_enabled=False)
        expect(page.verdict).to_contain_text(re.compile("do not meet.*p = 0.00025"))
        expect(page.page.locator(".hm-data tbody th").first).to_have_text('<b data-name="x">')


def test_the_browsers_own_timer_is_left_alone(app):
    assert "[native code]" in app().page.evaluate("AbortSignal.timeout.toString()")


def test_a_slider_moved_by_keys_stays_in_view_when_the_verdict_grows(app):
    visit = app()
    visit.control("p4:slider").focus()
    for value in ("0.16", "0.18", "0.2", "0.22"):
        visit.page.keyboard.press("ArrowRight")
        expect(visit.control("p4")).to_have_value(value)
    expect(visit.verdict).to_contain_text("do not meet")
    expect(visit.control("p4:slider")).to_be_in_viewport()


def test_a_panel_that_is_scrolled_away_catches_up(app):
    visit = app().regions()
    visit.page.locator(".hm-stage .hm-explorer").evaluate("view => view.scrollIntoView()")
    expect(visit.verdict).not_to_be_in_viewport()
    for _ in range(3):
        visit.control("p2:slider").press("ArrowLeft")
    expect(visit.page.locator(".hm-ticker")).to_contain_text("Not met")
    expect(visit.verdict).to_contain_text("do not meet")


def test_a_starved_page_still_opens(server, visit):
    """
    The widget manager looks for a model every 100 ms for two seconds; here one such pause outlasts them.
    """
    page = visit("about:blank", ready=None).page
    page.add_init_script(
        "const usual = setTimeout; setTimeout = (work, ms, ...rest) => usual(work, ms === 100 ? 5000 : ms, "
        "...rest)"
    )
    page.goto(server.url)
    page.wait_for_selector(LIVE, timeout=40_000)


def test_an_edited_file_reaches_the_first_screen_and_the_kernel_alike(visit, tmp_path):
    table = tmp_path / "mine.csv"
    table.write_text("Trial,One-sided p\nNorth,0.026\nSouth,0.001")
    with dashboard_server(table, "--preheat", 2) as server:
        wait_until(lambda: len(server.kernels()) == 2, "the ready kernels")
        expect(visit(server.url).verdict).to_contain_text("p = 0.00025")
        outdated = set(server.kernels())
        table.write_text("Trial,One-sided p\nNorth,0.026\nSouth,0.400")
        first_screen = visit(server.url, ready=".hm-verdict", java_script_enabled=False)
        expect(first_screen.verdict).to_contain_text("do not meet")
        expect(visit(server.url).verdict).to_have_text(first_screen.verdict.text_content())
        wait_until(lambda: len(outdated & set(server.kernels())) == 1, "the unused ready kernel to end")

        table.unlink()
        status, text = fetch(server.url)
        assert status == 500
        assert re.search("mine.csv.* cannot be opened: No such file", text)
        assert str(tmp_path) not in text
        assert fetch(server.app("region"))[0] == 200
