"""``make scripts`` lists what the front end fetches, after an upgrade of Voilà or a widget library."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.harness import dashboard_server, launch_chromium
from tests.browser.pages import LIVE, Visit

from .opening import FETCHED

LIST = Path(__file__).parents[1] / "hmwidgets/app/scripts.txt"
NO_CHUNKS = ("static/voila.js", "remoteEntry", "bundle-")  # these run as soon as they load

LIST.write_text("")
with sync_playwright() as playwright, dashboard_server() as server:
    fetched = Visit(launch_chromium(playwright), server.url, LIVE).page.evaluate(FETCHED)
names = {one["name"].partition("/voila/")[2].partition("?")[0] for one in fetched}
chunks = [
    name for name in sorted(names) if name.endswith(".js") and not any(map(name.__contains__, NO_CHUNKS))
]
LIST.write_text("".join(f"{name}\n" for name in chunks))
