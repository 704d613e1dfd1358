import pytest
from playwright.sync_api import expect, sync_playwright

from .harness import dashboard_server, jupyter_server, launch_chromium
from .pages import LIVE, Visit

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="package")
def browser(playwright):
    return launch_chromium(playwright, light=True)


@pytest.fixture(scope="package")
def server():
    with dashboard_server("--preheat", 1) as running:
        yield running


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory):
    with jupyter_server(root := tmp_path_factory.mktemp("notebook7")) as server:
        server.root = root
        yield server


@pytest.fixture
def visit(browser):
    """Opens pages, and fails the test on any console error or request to another host."""
    visits = []

    def open_page(url, *, ready=LIVE, **options):
        visits.append(Visit(browser, url, ready, **options))
        return visits[-1]

    yield open_page
    errors = [
        error for one in visits for error in one.errors if not any(text in error for text in one.ignored)
    ]
    foreign = [url for one in visits for url in one.foreign]
    for one in visits:
        one.close()
    assert not errors, "\n".join(errors)
    assert not foreign, "\n".join(foreign)


@pytest.fixture
def app(server, visit):
    return lambda name="dashboard", query="", **options: visit(server.app(name) + query, **options)
