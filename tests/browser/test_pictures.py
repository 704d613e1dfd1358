"""The first screen, and what the pictures do under the pointer."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import hmwidgets as hm

from ..common import counts
from .pages import QUESTIONS, table_of

SHOWN_TEXT = """() => {
    const walker = document.createTreeWalker(document.querySelector('.hm-page'), NodeFilter.SHOW_TEXT);
    const texts = [];
    for (let node; (node = walker.nextNode()); ) {
        const parent = node.parentElement, menu = parent.closest('select');
        const shows = (menu ?? parent).checkVisibility({visibilityProperty: true});
        if (shows && (!menu || parent.selected)) texts.push(node.data);
    }
    return texts.join(' ');
}"""
CONTROLS = ".hm :is(button, select, input, summary, a):visible"


def bottom(locator):
    box = locator.bounding_box()
    return box["y"] + box["height"]


def test_the_first_screen_holds_the_answer_in_words_and_pictures(app):
    visit = app()
    for index, table in enumerate([None, table_of(1), table_of(2), table_of(12), table_of(50)]):
        if table:
            visit.upload(table, f"table{index}.tsv")
            expect(visit.page.locator(".hm-data caption")).to_have_text(f"table{index}.tsv")
        for part in (".hm-verdict", ".hm-how-much", ".hm-data .hm-table"):
            assert bottom(visit.page.locator(part)) <= 768, (index, part)
    expect(visit.control("alpha:slider")).to_be_hidden()
    assert bottom(app(width=390, height=844).page.locator(".hm-people")) <= 844


def test_the_first_window_has_few_controls(app):
    page = app(height=768).page
    boxes = [one.bounding_box() for one in page.locator(CONTROLS).all()]
    assert 10 <= sum(box["y"] + box["height"] / 2 < 768 for box in boxes) <= 16


def test_on_a_phone_the_short_verdict_leaves_the_title_free_and_a_new_table_shows_its_verdict(app):
    visit = app(width=390, height=844)
    ticker = visit.page.locator(".hm-ticker p")
    expect(visit.page.get_by_role("heading", level=1)).to_be_in_viewport(ratio=1)
    expect(ticker).to_be_hidden()
    visit.says.scroll_into_view_if_needed()
    expect(ticker).to_be_in_viewport(ratio=1)
    visit.upload(table_of(2))
    expect(visit.verdict).to_contain_text("2 trials")
    expect(visit.verdict).to_be_in_viewport(ratio=1)
    expect(ticker).to_be_hidden()


def test_a_short_verdict_stays_in_view_during_a_drag(app):
    visit = app().regions()
    ticker = visit.page.locator(".hm-ticker p")
    visit.page.evaluate("scrollTo(0, 0)")
    expect(ticker).to_be_hidden()
    visit.says.evaluate("sentence => sentence.scrollIntoView()")
    visit.drag(0, 0, 0.1, 0.1)
    expect(ticker).to_be_in_viewport(ratio=1)
    expect(ticker).to_contain_text("What-if: ✗ Not met")


def test_a_trial_is_marked_in_every_picture(app):
    page = app().page
    row = page.locator('.hm-forest [data-trial="4"]')
    for point_at, leave in ((row.hover, page.get_by_role("heading", level=1).hover), (row.focus, row.blur)):
        point_at()
        expect(page.get_by_role("tooltip")).to_contain_text("239: 0.53 (0.07 to 3.75), one-sided p = 0.2575")
        expect(page.locator(".hm-bar .hm-lit")).to_contain_text("239")
        leave()
        expect(page.get_by_role("tooltip")).to_be_hidden()


def test_a_trial_is_ringed_in_a_chart(app):
    visit = app()
    visit.ask("How fragile")
    visit.page.locator('.hm-forest [data-trial="4"]').hover()
    expect(visit.page.locator(".hm-ring:not([hidden])")).to_have_count(1)


def test_the_risk_without_treatment_moves_the_picture(app):
    visit = app()
    visit.upload(table_of(1))
    expect(visit.page.locator(".hm-people")).to_have_count(0)
    visit.type("baseline", "20")
    # The hazard ratio is 0.55, and 1 − 0.8^0.55 is 0.115.
    expect(visit.page.get_by_role("img", name="Of 100 patients")).to_contain_text("Treatment: 12 in 100")
    visit.control("baseline:slider").press("End")
    expect(visit.control("baseline")).to_have_value("99%")


def test_every_question_opens_on_few_words(app):
    visit = app()
    for question in QUESTIONS:
        visit.ask(question)
        assert len(re.findall(r"\b[^\W\d]{2,}\S*", visit.page.evaluate(SHOWN_TEXT))) <= 350, question


@pytest.mark.parametrize("how", ["hover", "focus", "tap"])
def test_a_term_explains_itself(app, how):
    visit = app("bounds", width=390, height=844, has_touch=True)
    visit.unfold("How to read")
    page = visit.page
    getattr(page.locator("dfn", has_text="necessary bound").first, how)()
    expect(page.get_by_role("tooltip")).to_contain_text("The weakest result that a trial may have")
    expect(page.get_by_role("tooltip")).to_be_in_viewport(ratio=1)


def test_the_pvalue_function_reads_out_and_its_lines_drag(app):
    visit = app("effect")
    visit.wait_for_charts()
    page, chart = visit.page, visit.page.locator(".hm-chart").first
    expect(chart).to_contain_text("0.21")
    area = chart.locator(".hm-scene").bounding_box()
    one, half = (visit.tick(1, "x", label) for label in ("1", "0.5"))
    level, lower = (visit.tick(0, "y", label) for label in ("0.1", "0.01"))

    def drag(start, end):
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=6)
        page.mouse.up()

    low = area["y"] + area["height"] - 20
    page.mouse.move(half, low)
    expect(page.get_by_role("tooltip")).to_contain_text("p > 0.0625")
    drag((one, low), (half, low))
    expect(visit.says).to_contain_text(re.compile(r"The value 0\.(49|5|51) lies inside"))
    at_five_percent = level + 0.301 * (lower - level)
    drag((area["x"] + 15, at_five_percent), (area["x"] + 15, lower))
    expect(visit.says).to_contain_text(re.compile(r"the (98\.9|99|99\.0\d)% interval"))


def test_a_file_dropped_on_the_page_opens(app):
    visit = app()
    files = visit.page.evaluate_handle(
        """() => {
            const carried = new DataTransfer();
            carried.items.add(new File(["Trial,One-sided p\\nNorth,0.026\\nSouth,0.001"], "dropped.csv"));
            return carried;
        }"""
    )
    visit.page.dispatch_event("body", "drop", {"dataTransfer": files})
    expect(visit.verdict).to_contain_text("p = 0.00025")


def test_a_brief_on_five_trials_fills_at_most_two_printed_pages(visit):
    page = visit("about:blank", ready=None).page
    alike = hm.Trials.from_estimates([0.3] * 5, [0.1] * 5)  # which raises a doubt
    rows = [(30, 200, 52, 200), (41, 310, 66, 305), (0, 90, 22, 88), (50, 400, 70, 400), (19, 100, 8, 100)]
    for trials in (hm.datasets.carvedilol(), counts(rows), alike):
        page.set_content(hm.analyze(trials).report(appendix=False))
        assert len(PdfReader(io.BytesIO(page.pdf(format="A4"))).pages) <= 2
