import pytest

from hmwidgets.app.lesson_pages import lesson_page
from hmwidgets.app.notebooks import lessons

from .firefox import firefox
from .harness import wait_until


@pytest.mark.system
def test_the_dashboard_in_firefox(server, tmp_path):
    with firefox() as page:
        page.open(server.app("dashboard"))
        wait_until(lambda: page.find("body:not(:has(#hm-first)) .hm-budget", "isConnected"), "the live page")
        page.expect(".hm-verdict", "p = 0.00048")
        assert page.find(".hm-data .hm-table", "getBoundingClientRect().bottom") <= 768
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        (tmp_path / "firefox.png").write_bytes(page.screenshot())

        page.drag('[data-name="picture/region"]')
        page.expect(".hm-says", "p₂ = ")
        page.type('[data-name="p2"]', "0.4")
        page.expect(".hm-verdict", "do not meet")
        page.settle()
        page.press_right('[data-name="p2:slider"]')
        page.expect(".hm-says", "p₂ = 0.36")
        page.settle()
        page.drag(".hm-handles circle", 150, -150)
        page.expect(".hm-ticker", "✓ Met")
        page.drag('.hm-answer [data-name="restore"]')
        page.expect(".hm-verdict", "p = 0.00048")
        assert not page.errors


@pytest.mark.system
def test_a_lesson_works_from_disk(tmp_path):
    path = tmp_path / "lesson.html"
    path.write_text(lesson_page(lessons()[2]), encoding="utf-8")
    with firefox() as browser:
        browser.open(path.as_uri())
        wait_until(lambda: browser.find(".hm-predict [type=range]:enabled", "isConnected"), "the sliders")
        browser.find(".hm-predict button", "scrollIntoView()")
        browser.drag(".hm-predict button")
        wait_until(lambda: browser.find(".hm-predict[data-guessed]", "isConnected"), "the guess")
        browser.type(".hm-predict [type=text]", "4")
        browser.expect(".hm-predict .hm-says", "With 4 trials")
        browser.press_right(".hm-predict [type=range]")
        browser.expect(".hm-predict .hm-says", "With 5 trials")
        assert browser.errors == []
