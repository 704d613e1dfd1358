"""A review's table of many small trials, from the drop to the report."""

import pytest
from playwright.sync_api import expect

from ..common import many_small_trials, table_of_counts, visible_text
from .pages import QUESTIONS
from .test_screens import FAULTS, SCREENS


def with_table(visit, rows, text=None, benefit="Fewer events"):
    files = visit.page.evaluate_handle(
        """text => {
            const carried = new DataTransfer();
            carried.items.add(new File([text], "review.csv"));
            return carried;
        }""",
        text or table_of_counts(rows),
    )
    visit.page.dispatch_event("body", "drop", {"dataTransfer": files})
    visit.click(benefit)
    return visit


def test_the_first_screen_and_the_report_describe_and_do_not_condemn(app):
    dashboard = with_table(app(), many_small_trials())
    page = dashboard.page
    expect(page.locator(".hm-verdict.hm-unmet")).to_contain_text("meta-analysis they show benefit")
    for part in (
        page.locator(".hm-people"),
        page.locator(".hm-forest tfoot tr", has_text="Prediction").first,
    ):
        expect(part).to_be_in_viewport(ratio=1)
    page.locator(".hm-chart").first.scroll_into_view_if_needed()
    expect(page.locator(".hm-ticker p")).to_contain_text("pooled, they show benefit")
    report = dashboard.download("Download the report").decode()
    assert "In a random-effects meta-analysis they show benefit: odds ratio" in visible_text(report)


@pytest.mark.parametrize("screen", ["laptop", "phone"])
def test_no_question_is_clipped(app, screen):
    visit = with_table(app(**SCREENS[screen]), many_small_trials())
    for question in QUESTIONS:
        visit.click(question)
        expect(visit.page.locator(".hm-aside, .hm-says").first).to_contain_text(".")
        for chart in visit.page.locator(".hm-chart").all():
            chart.scroll_into_view_if_needed()
            visit.wait_for_charts()
        assert visit.page.evaluate(FAULTS) == [], question


def test_one_click_takes_the_small_sample_test(app):
    header = "Trial,Mean treatment,SD treatment,N treatment,Mean control,SD control,N control"
    visit = with_table(
        app(), None, f"{header}\nAsh,11.4,1,5,10,1,5\nBay,21.45,1.02,5,20,1,5", "A higher score"
    )
    expect(visit.verdict).to_contain_text("Check first: the large-sample approximation")
    visit.click("Use the small-sample test")
    expect(visit.page.locator(".hm-verdict.hm-unmet")).to_contain_text("p = 0.0017")
