"""Each explorer under real Voilà. The expected numbers are the paper's, or follow from its formulas."""

import re

import pytest
from playwright.sync_api import expect

from .harness import wait_until
from .pages import LIVE

APPS = [
    "absolute",
    "region",
    "effect",
    "bounds",
    "power",
    "planner",
    "sensitivity",
    "null",
    "sequential",
    "budget",
    "count",
    "replication",
    "repeats",
]


@pytest.fixture(params=["svg", "bqplot"])
def app(app, request):
    """Every explorer's own page, with each renderer."""

    def open_app(name="dashboard", query="", **options):
        if name == "dashboard":
            return app(name, query, **options)
        return app(name, f"{query}{'&' if query else '?'}renderer={request.param}", **options)

    return open_app


@pytest.mark.parametrize("name", APPS)
def test_every_slider_answers_the_keyboard(app, name):
    visit = app(name)
    visit.unfold()
    visit.wait_for_charts()
    sliders = visit.page.get_by_role("slider").all()
    assert len(sliders) >= (1 if name == "absolute" else 2)

    def shown():
        return (
            visit.drawing()
            + visit.page.locator(".hm-details").inner_html()
            + visit.page.locator(".hm-picture").inner_html()
            + "".join(visit.page.locator(".hm-layer, .hm-more .hm-table").all_text_contents())
        )

    for slider in sliders:
        before, box = shown(), slider.locator("xpath=preceding-sibling::input")
        value = box.input_value()
        for _ in range(3):
            slider.press("ArrowRight")
        expect(box).not_to_have_value(value)
        visit.settle()
        expect(slider).to_have_attribute("aria-valuetext", box.input_value())
        wait_until(
            lambda before=before: shown() != before, f"{slider.get_attribute('aria-label')} to redraw", 10
        )
        if name == "power":  # with more trials it has fewer sliders
            visit.click("Undo")


def test_region(app):
    visit = app("region")
    expect(visit.page.locator(".hm-chart")).to_have_count(1)
    expect(visit.page.locator(".hm-rules tbody tr")).to_have_count(2)
    for preset, harmonic, rival, verdict in [
        ("Two good results", "✓ met", "Fisher", "✗ not met"),
        ("One carries the other", "✗ not met", "Fisher", "✓ met"),
        ("A near miss", "✓ met", "Two-trials", "✗ not met"),
        ("Two narrow passes", "✗ not met", "Two-trials", "✓ met"),
    ]:
        visit.click(preset)
        expect(visit.row("Harmonic mean")).to_contain_text(harmonic)
        expect(visit.row(rival)).to_contain_text(verdict)
    visit.drag_to_ticks(0, 0, "0.025", "0.1")
    visit.expect_near(p1=0.025, p2=0.1)
    fisher = visit.page.locator(
        '.hm-chart path:is([stroke="var(--hm-fisher)"], .line[style*="--hm-fisher)"])'
    )
    expect(fisher).to_have_count(1)
    visit.click("Remove Fisher")
    expect(fisher).to_have_count(0)
    visit.click("+ Fisher")
    expect(fisher).to_have_count(1)
    visit.control("full_figure").check()
    expect(fisher).to_have_count(2)
    # The paper's p-value plane runs from 1e-6 to 1, so two thirds of the way is 0.01.
    visit.drag(0, 0, 1 / 2, 2 / 3)
    visit.expect_near(p1=0.001, p2=0.01)
    visit.drag(1, 0, 0.05, 0.5)
    expect(visit.row("Harmonic mean")).to_contain_text("> 0.25")
    visit.settle()
    visit.type("p1", "1.5")
    expect(visit.page.get_by_role("alert").filter(has_text="p1 is 1.5")).to_be_visible()
    expect(visit.control("p1")).to_have_value("1.5")
    visit.type("p1", "1/100")
    visit.type("p2", "1e-2")
    expect(visit.row("Two-trials").locator("td").first).to_have_text("0.0001")
    expect(visit.page.locator(".hm-error:not(:empty)")).to_have_count(0)


@pytest.mark.parametrize(("name", "slider"), [("region", "p1"), ("sensitivity", "p")])
def test_a_slider_moves_the_point_the_way_that_the_hand_moves(app, name, slider):
    visit = app(name)
    visit.wait_for_charts()

    def places():
        return sum(point.bounding_box()["x"] for point in visit.handles(0).all())

    before, track = places(), visit.control(f"{slider}:slider")
    handle = visit.handles(0).first.element_handle()
    track.click(position={"x": 0.95 * track.bounding_box()["width"], "y": 10})
    wait_until(lambda: places() > before + 20, "the point to move to the right", 15)
    expect(visit.page.locator("[data-hides-figures]")).to_have_count(0)
    assert handle.evaluate("handle => handle.isConnected")  # or a drag would lose what it holds


def test_trials_that_arrive_one_by_one_can_be_stopped(app):
    visit = app("repeats")
    visit.click("Watch them arrive")
    visit.page.get_by_role("button", name="Stop", exact=True).click()
    expect(visit.page.get_by_role("button", name="Watch them arrive")).to_be_visible()


def test_effect(app):
    visit = app("effect")
    visit.unfold()
    visit.choose("weights", "By precision")
    expect(visit.says).to_contain_text("95% interval for the hazard ratio is 0.21 to 0.74")
    visit.control("methods/hartung-knapp").check()
    expect(visit.row("Hartung")).to_contain_text("0.220 to 0.996")
    visit.page.get_by_label("Random effects (DerSimonian").check()
    expect(visit.row("DerSimonian")).to_contain_text("0.30 to 0.77")
    visit.click("99.875%")
    expect(visit.says).to_contain_text(
        "0.17 to 0.97. The value 1 lies outside it, with two-sided p = 0.00075"
    )
    visit.type("null", "0.5")
    expect(visit.says).to_contain_text("p > 0.0625")
    expect(visit.page.locator(":is(.hm-chart, .hm-layer) text:visible", has_text="0.0625")).to_have_count(1)
    visit.choose("p_axis", "Linear")
    expect(visit.page.locator(".hm-chart text", has_text="0.15")).to_have_count(1)
    visit.page.get_by_label("Harmonic, direction-free").check()
    expect(visit.row("direction-free")).to_be_visible()


def test_bounds(app):
    visit = app("bounds")
    visit.unfold()
    expect(visit.row("5 sigma, sufficient").locator("td")).to_have_text(
        ["0.00029", "0.0032", "0.011", "0.024", "0.040"]
    )
    visit.type("n", "3")
    visit.choose("standard", "Four sigma (1 in 31,574)")
    # Four times the level leaves z = 3.659; that is 1.220 over n and 2.112 over √n.
    expect(visit.says).to_contain_text("each needs p ≤ 0.11, and p ≤ 0.017")
    visit.type("n", "20")
    expect(visit.says).to_contain_text("agreeing in direction is enough")


def test_power(app):
    visit = app("power")
    visit.type("trial_power", "90")
    expect(visit.says).to_contain_text("succeed together 87% of the time")
    expect(visit.row("Two-trials").locator("td")).to_have_text(["81.0%", "0.000625", "0.025", "64.3%"])
    visit.type("n", "11")
    expect(visit.page.get_by_role("alert").filter(has_text="n is 11")).to_be_visible()


def test_planner(app):
    visit = app("planner", "?p=0.01")
    # 4/9.14 − 1/2.326² leaves z = 1.989; 80% power then takes ((1.989 + 0.842)/2.326)² times the size.
    expect(visit.says).to_contain_text("p ≤ 0.0233")
    expect(visit.says).to_contain_text("1.49 ×")
    visit.unfold()
    visit.type("alpha", "1e-8")
    expect(visit.says).to_contain_text("No further trial can rescue the claim")


def test_sensitivity(app):
    visit = app("sensitivity")
    visit.click("Double trial 223")
    expect(visit.row("Harmonic mean")).to_contain_text("0.0012")
    expect(visit.row("Fisher")).to_contain_text("0.00022")
    expect(visit.row("223 (what-if)")).to_contain_text("0.256")
    visit.click("Restore the real data")
    expect(visit.row("Harmonic mean")).to_contain_text("0.00048")
    visit.drag(0, 1, 0.4)  # the axis runs from z = −1 to 4, so this is z = 1
    visit.expect_near(p=0.159)
    expect(visit.says).to_contain_text("With trial 240 at")


def test_null_distribution(app):
    visit = app("null")
    visit.type("correlation", "1")
    expect(visit.says).to_contain_text("the guarantee fails")
    visit.page.evaluate(
        """() => {
            const bar = document.querySelector('progress');
            window.seen = [];
            new MutationObserver(() => getComputedStyle(bar).visibility === 'visible' && seen.push(bar.value))
                .observe(bar, {attributes: true});
        }"""
    )
    visit.choose("draws", "10,000,000")
    expect(visit.says).to_contain_text(re.compile(r"16\.(5[5-9]|6[0-4])% of 10,000,000"))
    assert any(0 < fraction < 1 for fraction in visit.page.evaluate("seen"))
    expect(visit.page.get_by_label("Progress of the simulation")).to_be_hidden()


def test_a_link_from_the_dashboard_opens_the_same_picture(app, visit):
    first = app()
    first.type("p2", "0.3")
    first.unfold()
    link = first.page.get_by_label("Link to this picture").first.input_value()
    expect(visit(link).says.locator("> span")).to_have_text(first.says.locator("> span").inner_text())


def test_a_bad_link_gives_a_message_and_the_defaults(app):
    visit = app("region", "?alpha=<b>2</b>&p=0.3,0.3")
    expect(visit.page.get_by_role("alert").filter(has_text="could not be followed")).to_contain_text(
        "<b>2</b>"
    )
    expect(visit.says).to_contain_text("p₁ = 0.026 and p₂ = 0.001")


def test_sequential_design(app):
    visit = app("sequential")
    expect(visit.says).to_contain_text("run trial 3. It needs one-sided p ≤ 0.0581")
    expect(visit.row("This design").locator("td")).to_have_text(["85.4%", "2.18", "1.16", "0.15"])
    expect(visit.row("2-of-3").locator("td")).to_have_text(["82.3%", "2.39", "2.03", "1"])
    visit.drag(0, 0, 0.75, 0.75)
    expect(visit.says).to_contain_text("stop with success")
    visit.drag(0, 0, 0.1, 0.75)
    expect(visit.says).to_contain_text("stop for futility")
    visit.unfold()
    assert b"For the protocol" in visit.download("Download the design's report")


COUNT_MESSAGES = """window.changes = 0;
window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener('message', ({data}) => {
            const text = new TextDecoder().decode(data);
            changes += /comm_msg[^]*"method"[^]*hm-scene/.test(text) && text.includes("hm-says");
        });
    }
};"""


@pytest.mark.parametrize(("name", "slider"), [("effect", "level"), ("region", "alpha"), ("power", "n")])
def test_a_step_sends_picture_and_sentence_together_and_draws_what_a_new_page_would(
    server, visit, name, slider
):
    stepped = visit("about:blank", ready=None)
    stepped.page.add_init_script(COUNT_MESSAGES)
    stepped.page.goto(server.app(name))
    stepped.page.wait_for_selector(LIVE)
    stepped.unfold("Level", "Download or share")
    stepped.wait_for_charts()
    before, first_link = stepped.drawing(), stepped.page.get_by_label("Link to this picture").input_value()
    stepped.page.evaluate("changes = 0")
    stepped.control(f"{slider}:slider").press("ArrowRight")
    stepped.settle()
    assert stepped.page.evaluate("changes") == 1
    link = stepped.page.get_by_label("Link to this picture")
    expect(link).not_to_have_value(first_link)
    fresh = visit(link.input_value())
    fresh.wait_for_charts()
    wait_until(lambda: stepped.drawing() == fresh.drawing() != before, "the same picture", 15)
    labels = [one.page.locator(".hm-chart text").all_text_contents() for one in (stepped, fresh)]
    assert sorted(labels[0]) == sorted(labels[1])


def test_a_replications_planning_sliders_stand_with_the_table_that_they_change(app):
    visit = app("replication")
    fold = visit.page.locator("details", has=visit.control("power:slider"))
    fold.locator("summary").click()
    before = fold.locator("tbody").inner_text()
    visit.control("power:slider").press("ArrowRight")
    expect(fold.locator("tbody")).not_to_have_text(before, use_inner_text=True)
    expect(fold.locator("tbody")).to_be_visible()


def test_either_result_of_a_replication_can_be_dragged(app):
    visit = app("replication")
    expect(visit.says).to_contain_text("the sceptic is convinced")
    visit.drag(0, 1, 0.45)
    expect(visit.says).to_contain_text("the sceptic is not convinced")
    visit.drag_to_ticks(1, 0, "0.001", "0.025")
    visit.expect_near(p_original=0.001, p_replication=0.025)


def test_a_picture_is_shared_as_a_page_that_moves_without_the_server(app, visit, tmp_path):
    live = app("null")
    live.unfold("Download or share")
    live.choose("slider", "Number of trials")
    (tmp_path / "null.html").write_bytes(live.download("Download the page"))
    page = visit((tmp_path / "null.html").as_uri(), ready="[type=range]:enabled", offline=True)
    page.page.get_by_role("slider").press("ArrowRight")
    expect(page.says).to_contain_text("With 3 trials")
