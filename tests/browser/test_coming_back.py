"""No work is lost to a reload, a lost kernel, a dropped network or a restart of the server."""

import re

import pytest
from playwright.sync_api import expect

from .harness import dashboard_server, free_port
from .pages import LIVE
from .relay import Relay

TABLE = "Trial,One-sided p\nNorth,0.026\nSouth,0.001"
TWICE = "Trial,HR,SE\nNorth,0.7,0.1\nNorth again,0.7,0.1"
# Notes every verdict that was in view, in any frame from the first on.
WITNESS = """window.verdicts = new Set();
(function look() {
    for (const node of document.querySelectorAll('.hm-verdict, .hm-says'))
        if (node.checkVisibility({visibilityProperty: true})) verdicts.add(node.textContent);
    requestAnimationFrame(look);
})();"""


def reload(visit):
    visit.page.reload()
    visit.page.wait_for_selector(LIVE)


def seen(visit):
    return visit.page.evaluate("[...verdicts]")


def with_own_table(visit):
    visit.ignored += ["api/kernels", "api/shutdown"]
    visit.upload(TABLE)
    expect(visit.verdict).to_contain_text("p = 0.00025")
    return visit


def expect_it_back_and_working(visit):
    expect(visit.page.locator(".hm-kept")).to_contain_text("brought back", timeout=90_000)
    visit.page.wait_for_selector(LIVE)
    expect(visit.verdict).to_contain_text("p = 0.00025")
    visit.choose_standard("Five sigma (1 in 3.5 million)")
    expect(visit.verdict).to_contain_text("do not meet")


def test_a_reload_brings_back_table_settings_and_confirmations_and_shows_nothing_else(app):
    visit = app()
    visit.upload(TWICE)
    visit.page.locator(".hm-verdict .hm-doubt button").last.click()
    expect(visit.verdict).not_to_contain_text("Check first")
    visit.choose_standard("One trial (1 in 40)")
    visit.ask("How fragile")
    visit.control("p:slider").press("ArrowRight")
    expect(visit.verdict).to_contain_text("What-if")
    expect(visit.page.locator(".hm-says:visible")).to_contain_text("What-if")
    before = [visit.verdict.text_content(), *visit.page.locator(".hm-says:visible").all_text_contents()]
    visit.page.add_init_script(WITNESS)
    reload(visit)
    expect(visit.verdict).to_have_text(before[0])
    visit.page.wait_for_function(f"verdicts.size >= {len(before)}")
    assert set(seen(visit)) == set(before)

    visit.click("Start again")
    expect(visit.verdict).to_contain_text("p = 0.00048")
    expect(visit.control("example")).to_contain_text("Back to: trials.csv")
    reload(visit)
    expect(visit.verdict).to_contain_text("p = 0.00048")


def test_a_reload_straight_after_a_run_of_steps_keeps_the_last(app):
    visit = app()
    visit.control("p1:slider").evaluate("""async slider => {
        for (let step = 0; step < 4; step++) {
            slider.stepUp();
            slider.dispatchEvent(new Event('input', {bubbles: true}));
            while (document.querySelector('[aria-busy=true]')) await new Promise(requestAnimationFrame);
        }
        window.last = document.querySelector('.hm-says').textContent;
        Storage.prototype.setItem = () => {};  // from here on the page is as good as gone
    }""")
    last = visit.page.evaluate("last")
    reload(visit)
    expect(visit.says).to_have_text(last)


def test_an_unreadable_table_comes_back_too(app):
    visit = app()
    visit.upload("Trial,One-sided p\nNorth,soon\nSouth,0.001")
    expect(visit.verdict).to_contain_text("No verdict yet")
    reload(visit)
    expect(visit.verdict).to_contain_text("'soon'")


def test_a_table_that_the_tab_cannot_keep_is_never_replaced_in_silence(app):
    visit = with_own_table(app())
    visit.page.evaluate("""() => { for (let size = 2 ** 22, n = 0; size > 8; )
        try { sessionStorage.setItem(n++, 'x'.repeat(size)) } catch { size /= 2 } }""")
    visit.upload(TABLE + "".join(f"\nTrial {n},0.0{n}" for n in range(10, 60)))
    expect(visit.page.locator(".hm-kept")).to_contain_text("too large to be kept")
    reload(visit)
    expect(visit.page.locator(".hm-kept")).to_contain_text("this is not its result")


def test_a_link_never_shows_another_analysis_first(server, visit):
    page = visit("about:blank", ready=None)
    page.page.add_init_script(WITNESS)
    page.page.goto(server.app("region") + "?p=0.3,0.4")
    page.page.wait_for_function("verdicts.size")
    page.page.wait_for_selector(LIVE)
    assert all("p₁ = 0.3 and" in text for text in seen(page))


def test_a_lost_kernel_is_replaced_and_half_typed_text_stays(server, app):
    visit = with_own_table(app())
    visit.unfold("Edit")
    visit.control("cell/1/0").fill("Half typed")
    server.kernels()[visit.kernel_id()].kill()
    expect(visit.page.locator(".hm-kept")).to_contain_text("brought back")
    expect(visit.control("cell/1/0")).to_be_focused()
    expect(visit.control("cell/1/0")).to_have_value("Half typed")
    visit.control("cell/1/0").press("Enter")
    expect(visit.row("Half typed")).to_be_visible()


def test_a_dropped_network_greys_the_page_until_it_is_back(server, visit):
    with Relay(int(re.search(r":(\d+)/", server.url)[1])) as relay:
        page = with_own_table(visit(f"http://127.0.0.1:{relay.port}/"))
        kernel = page.kernel_id()
        page.unfold("Standard")
        relay.swallow()
        page.control("standard").select_option(label="Five sigma (1 in 3.5 million)")
        relay.cut()
        expect(page.page.locator("#hm-lost")).to_contain_text("carry on by itself", use_inner_text=True)
        expect(page.page.locator(".hm-answer")).to_have_css("opacity", "0.25")
        relay.mend()
        expect(page.page.locator("#hm-lost")).to_be_hidden()
        expect(page.verdict).to_contain_text("do not meet")
        expect(page.page.locator(".hm-answer")).to_have_css("opacity", "1")
        assert page.kernel_id() == kernel
        page.close()


@pytest.mark.parametrize("options", [(), ("--token", "secret")], ids=["open", "with a token"])
def test_a_restart_of_the_server(visit, options):
    options = ("--port", free_port(), "--preheat", 0, *options)
    with dashboard_server(*options) as first:
        page = with_own_table(visit(first.url))
    expect(page.page.locator("#hm-lost")).to_be_visible()
    with dashboard_server(*options):
        if "--token" in options:
            page.page.fill("input[type=password]", "secret")
            page.page.keyboard.press("Enter")
        expect_it_back_and_working(page)
        page.close()


def test_an_idle_page_waits_for_its_visitor(visit):
    with dashboard_server("--idle-minutes", 0.15, "--preheat", 0) as server:
        page = with_own_table(visit(server.url))
        expect(page.page.get_by_role("button", name="Carry on")).to_be_visible()
        assert not server.kernels()
        page.page.get_by_role("button", name="Carry on").click()
        expect_it_back_and_working(page)
        page.close()


def test_signing_out_forgets_the_analysis(server, app):
    visit = with_own_table(app())
    assert visit.page.goto(f"{server.url}logout").status == 200
    visit.page.get_by_role("link").click()
    visit.page.wait_for_selector(LIVE)
    expect(visit.verdict).to_contain_text("p = 0.00048")
