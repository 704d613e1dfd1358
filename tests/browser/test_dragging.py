"""The points of an app's page, under a mouse and a finger."""

import re

import pytest
from playwright.sync_api import expect

from hmwidgets.extend.scales import STRENGTH

from .harness import wait_until
from .pages import PLOT, POINT

HOLD_BACK = """() => {
    const [send, held] = [WebSocket.prototype.send, []];
    WebSocket.prototype.send = function (data) { held.push([this, data]); };
    window.letGo = () => {
        WebSocket.prototype.send = send;
        held.forEach(([socket, data]) => socket.send(data));
    };
}"""


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_point_keeps_up_with_the_hand_on_a_slow_line_and_a_click_moves_nothing(app):
    visit = app("region")
    page, point, held = visit.page, visit.page.locator(POINT).first, visit.page.locator(".hm-held")
    page.evaluate(HOLD_BACK)
    point.click()
    expect(page.locator('[aria-busy="true"]')).to_have_count(0)
    place = visit.tick(0, "x", "0.001"), visit.tick(0, "y", "0.025")
    page.mouse.down()
    page.mouse.move(*place, steps=5)
    page.mouse.up()
    assert middle(held) == pytest.approx(place, abs=1)
    expect(point).to_have_css("opacity", "0")
    page.evaluate("letGo()")
    expect(held).to_have_count(0)
    expect(point).to_have_css("opacity", "1")
    assert middle(point) == pytest.approx(place, abs=1)
    visit.expect_near(p1=0.001, p2=0.025)


def test_a_finger_beside_a_point_drags_it_and_not_the_page(app):
    visit = app("region", width=390, height=844, has_touch=True, is_mobile=True)
    page, point = visit.page, visit.page.locator(POINT).first
    screen = page.context.new_cdp_session(page)
    (x, y), end = middle(point), (visit.tick(0, "x", "0.001"), visit.tick(0, "y", "0.025"))

    def touch(kind, *places):
        points = [{"x": across - 14, "y": down} for across, down in places]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", (x, y))
    for part in range(1, 9):
        touch("touchMove", (x + (end[0] - x) * part / 8, y + (end[1] - y) * part / 8))
    touch("touchEnd")
    wait_until(lambda: middle(point) == pytest.approx(end, abs=1), "the point to arrive", 15)
    assert page.evaluate("scrollY") == 0


def test_a_point_in_a_row_stays_in_it(app):
    visit = app("sensitivity")
    point, area = visit.page.locator(POINT).first, visit.page.locator(PLOT).first.bounding_box()
    x, y = middle(point)
    point.hover()
    visit.page.mouse.down()
    visit.page.mouse.move(x - 60, area["y"] + area["height"], steps=4)
    assert middle(visit.page.locator(".hm-held")) == pytest.approx((x - 60, y), abs=1)
    expect(visit.says).to_contain_text("What-if")


def hold_first_slider(visit, position):
    """It reports again and again, so that it never rests."""
    visit.control("p1:slider").evaluate(
        """(slider, position) => {
            const report = () => {
                slider.value = position;
                slider.dispatchEvent(new Event("input", { bubbles: true }));
            };
            clearInterval(window.holding);
            window.holding = setInterval(report, 50);
        }""",
        position,
    )


def test_a_fold_that_is_opened_during_a_drag_shows_the_present(app):
    visit = app("region")
    hold_first_slider(visit, STRENGTH.position(1e-5))
    expect(visit.says).to_contain_text("p₁ = 1e-5")
    visit.unfold("Download or share")
    visit.page.get_by_label("Link to this picture").scroll_into_view_if_needed()
    expect(visit.page.get_by_role("link", name="Open on its own page")).to_have_attribute(
        "href", re.compile("p=1e-05,")
    )


def test_a_chart_that_a_step_pushes_out_of_sight_is_drawn_until_the_slider_rests(app):
    visit = app(height=1000).regions()
    chart, point = visit.page.locator(".hm-chart").first, visit.page.locator(POINT).first
    top = chart.bounding_box()["y"]
    visit.page.set_viewport_size({"width": 1366, "height": round(top) + 5})
    expect(chart).to_be_in_viewport()
    hold_first_slider(visit, STRENGTH.position(0.18))
    expect(chart).not_to_be_in_viewport()
    for p in (0.2, 0.22):
        before = point.get_attribute("cx")
        hold_first_slider(visit, STRENGTH.position(p))
        expect(point).not_to_have_attribute("cx", before)
    visit.page.evaluate(
        """() => {
            const send = WebSocket.prototype.send;
            WebSocket.prototype.send = function (data) {
                window.isGivenUp ||= new TextDecoder().decode(data).includes('"unseen":["charts"');
                send.call(this, data);
            };
            clearInterval(holding);
        }"""
    )
    visit.page.wait_for_function("window.isGivenUp")


CHANGED_BY_THE_FIRST_MESSAGE = """(slider, selectors) => new Promise((resolve) => {
    const parts = selectors.map((selector) => document.querySelector(selector));
    const before = parts.map((part) => part.textContent);
    const changed = () => parts.map((part, index) => part.textContent !== before[index]);
    const watcher = new MutationObserver(() => resolve(changed()));
    for (const part of parts) watcher.observe(part, { subtree: true, childList: true, characterData: true });
    slider.stepUp(3);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def test_the_short_verdict_changes_at_the_same_moment_as_the_picture(app):
    visit = app().regions()
    visit.says.evaluate("sentence => sentence.scrollIntoView()")
    expect(visit.page.locator(".hm-ticker p")).to_be_in_viewport()
    parts = [".hm-ticker", ".hm-stage .hm-says"]
    assert visit.control("p1:slider").evaluate(CHANGED_BY_THE_FIRST_MESSAGE, parts) == [True, True]
