"""“Is this your table?”, by pointing and by keyboard."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .test_screens import FAULTS

# The names mislead, and the row with the names is not the first.
ODD = "Trial,z,,,\nwho,r1,n1,r2,n2\nOak,35,238,18,240\nAsh,37,201,22,198"


def test_a_table_is_mapped_by_pointing_and_confirmed_once(app):
    visit = app()
    visit.upload(ODD)
    visit.choose("shape", "One row a trial")
    visit.page.get_by_role("button", name="Row 2 holds the column names").click()
    expect(visit.verdict).to_contain_text("on treatment 35 of 238")
    for column, role in enumerate(
        ["Events, control", "Patients, control", "Events, treatment", "Patients, treatment"], 1
    ):
        visit.choose(f"role:{column}", role)
    expect(visit.verdict).to_contain_text("Is this your table?")
    expect(visit.verdict).to_contain_text("on treatment 18 of 240")
    expect(visit.page.locator(".hm-questions")).to_be_hidden()
    found = Axe().run(visit.page).response["violations"]
    assert [v["id"] for v in found if v["impact"] in ("serious", "critical")] == []
    visit.click("Fewer events")
    # z is 2.4665 and 2.0342, so the harmonic z is 3.1388.
    expect(visit.verdict).to_contain_text("p = 0.00042")
    expect(visit.verdict).not_to_contain_text("Check first")
    expect(visit.page.locator(".hm-grid")).to_be_hidden()


def test_a_hundred_columns_by_keyboard(app):
    visit = app()
    others = [f"item {i}" for i in range(97)]
    lines = [["Trial", *others, "a", "b"], *([name, *["x"] * 97, "3", "1"] for name in ("Oak", "Ash"))]
    visit.upload("\n".join(map(",".join, lines)))
    expect(visit.control("role:99")).to_be_attached()
    assert visit.page.evaluate(FAULTS) == []
    visit.control("role:0").focus()
    for _ in range(98):
        visit.page.keyboard.press("ArrowRight")
    expect(visit.control("role:98")).to_be_focused()
    expect(visit.control("role:98")).to_be_in_viewport()
    visit.page.keyboard.type("Estimate")
    visit.settle()
    visit.page.keyboard.press("ArrowRight")
    visit.page.keyboard.type("Standard")
    visit.page.keyboard.press("Enter")
    expect(visit.verdict).to_contain_text("In Oak, the difference of treatment against control was 3")
    expect(visit.page.locator(".hm-header .hm-unused")).to_have_count(97)
    visit.page.keyboard.press("Escape")
    expect(visit.control("add/row")).to_be_focused()
    visit.page.get_by_role("button", name="A higher value").press("Enter")
    expect(visit.verdict).to_contain_text("meet the two-trials standard")


def test_the_arms_are_swapped_with_one_tick_and_the_separator_is_chosen(app):
    visit = app()
    visit.upload("who;r1;n1;r2;n2\nOak;35;238;18;240\nAsh;37;201;22;198")
    expect(visit.verdict).to_contain_text("on treatment 35 of 238")
    visit.control("swap_arms").check()
    expect(visit.verdict).to_contain_text("on treatment 18 of 240")
    visit.unfold("More ways")
    visit.choose("separator", "Commas")
    expect(visit.control("role:1")).to_have_count(0)
    visit.choose("separator", "Semicolons")
    expect(visit.control("role:4")).to_be_attached()
