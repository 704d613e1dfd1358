import pytest

from .firefox import firefox
from .harness import wait_until


@pytest.mark.system
def test_the_dashboard_in_firefox(server, tmp_path):
    with firefox() as page:
        page.open(server.app("dashboard"))
        wait_until(
            lambda: page.find("body:not(:has(#hm-first)) .object_grp .dot", "isConnected"), "the live chart"
        )
        page.expect(".hm-verdict", "p = 0.00048")
        assert page.find(".hm-data .hm-table", "getBoundingClientRect().bottom") <= 768
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        (tmp_path / "firefox.png").write_bytes(page.screenshot())

        page.type('[data-name="p2"]', "0.32")
        page.expect(".hm-verdict", "do not meet")
        page.settle()
        page.press_right('[data-name="p2:slider"]')
        page.expect(".hm-says", "p₂ = 0.36")
        page.settle()
        page.drag(".hm-chart .object_grp .dot", 150, -150)
        page.expect(".hm-ticker", "✓ Met")
        page.drag('.hm-answer [data-name="restore"]')
        page.expect(".hm-verdict", "p = 0.00048")
        assert not page.errors
