"""What a visitor sees: layout at every size, and accessibility."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ..common import TESTS
from .harness import fetch
from .pages import BE_BUSY, LIVE, QUESTIONS, table_of

SCREENS = {
    "laptop": {},
    "projector": {"width": 853, "height": 480, "color_scheme": "dark"},  # 1280 × 720 at 150%
    "phone": {"width": 390, "height": 844},
}
TABLES = [
    table_of(1),
    table_of(2, pvalues=True),
    table_of(
        12, name="A multicentre, randomised, double-blind trial with a very long name, part {}", against=True
    ),
    table_of(50),
]
FAULTS = (TESTS / "browser/layout_faults.js").read_text(encoding="utf-8")


def each_question(visit):
    for question in QUESTIONS:
        visit.click(question)
        yield from visit.each_picture()


@pytest.mark.parametrize("screen", SCREENS)
def test_nothing_is_clipped_or_overlaps(app, screen):
    visit = app(**SCREENS[screen])
    for index, table in enumerate([None, *TABLES]):
        if table:
            visit.upload(table, f"table{index}.tsv")
            expect(visit.page.locator(".hm-data caption")).to_have_text(f"table{index}.tsv")
        for question in each_question(visit):
            assert visit.page.evaluate(FAULTS) == [], (index, question)


@pytest.mark.parametrize("screen", ["laptop", "projector", "phone"])
def test_axe_finds_nothing_serious(app, screen):
    visit = app(**SCREENS[screen])

    def violations():
        visit.unfold()
        found = Axe().run(visit.page).response["violations"]
        return [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")]

    for question in each_question(visit):
        assert violations() == [], question
        for figure in visit.page.locator(".hm-charts:not(:empty)").all():
            assert len(figure.get_attribute("aria-label")) > 60
    for drawer in ("Open or paste", "Report or save"):
        visit.open_drawer(drawer)
        assert (violations(), visit.page.evaluate(FAULTS)) == ([], []), drawer
    visit.upload("Trial,HR,Lower,Upper\nA,0.5,0.6,0.7\nTotal,1,1,1")
    expect(visit.verdict).to_contain_text("needs your attention")
    assert violations() == []


@pytest.mark.parametrize("height", [900, 600])
def test_figures_follow_a_resize_and_stay_interactive(app, height):
    visit = app()
    visit.ask("How fragile")
    visit.page.locator(".hm-chart").first.scroll_into_view_if_needed()
    visit.wait_for_charts()
    visit.page.set_viewport_size({"width": 800, "height": height})
    visit.drag(0, 0, 0.4)
    visit.expect_near(p=0.159)


def test_the_title_comes_before_the_kernel(server):
    _, page = fetch(server.app("power"))
    before_kernel = page.partition('jupyter-config-data" type')[0]
    assert "<h1>How often does each rule succeed?</h1>" in before_kernel
    assert "The power of each rule" in before_kernel
    assert "Executing" not in page


def test_a_busy_browser_still_gets_its_widgets(server, visit):
    page = visit("about:blank", ready=None)
    page.page.add_init_script(f"({BE_BUSY})()")
    page.page.goto(server.url)
    expect(page.verdict).to_contain_text("p = 0.00048")
    page.page.wait_for_selector(LIVE)
    page.type("p1", "0.4")
    expect(page.verdict).to_contain_text("do not meet")
    assert page.download("Download the report")
    assert page.page.evaluate("lateStarts") > 0
