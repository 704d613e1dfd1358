"""WebKitGTK, the engine of Safari, over WebDriver and on a virtual screen."""

import contextlib
import json
import shutil

from .harness import fetch, free_port, running, wait_until


class WebKit:
    def __init__(self, url):
        self._url = url
        self._url += "/" + self._send("", {"capabilities": {}})["sessionId"]

    def _send(self, path, content):
        status, text = fetch(self._url + path, data=json.dumps(content).encode())
        assert status == 200, text
        return json.loads(text)["value"]

    def open(self, url):
        self._send("/url", {"url": url})

    def evaluate(self, expression):
        return self._send("/execute/sync", {"script": f"return ({expression}) ?? null", "args": []})


@contextlib.contextmanager
def webkit():
    driver, screen = shutil.which("WebKitWebDriver"), shutil.which("xvfb-run")
    assert driver, "On Debian, install webkit2gtk-driver."
    assert screen, "On Debian, install xvfb and xauth."
    url = f"http://127.0.0.1:{(port := free_port())}"
    with running([screen, "--auto-servernum", driver, f"--port={port}"]):
        wait_until(lambda: fetch(f"{url}/status")[0] == 200, "WebKit's driver")
        yield WebKit(f"{url}/session")
