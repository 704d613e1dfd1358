"""The system's Firefox, over WebDriver BiDi.

Playwright needs a build of its own, and Debian has no driver.
"""

import base64
import contextlib
import itertools
import json
import re
import shutil
import tempfile

import websocket

from .harness import running, wait_until

_ARROW_RIGHT, _ENTER = "\ue014", "\ue007"
_OFFLINE = """
user_pref("network.proxy.type", 0);
user_pref("network.dns.disabled", true);
"""


class Firefox:
    def __init__(self, socket):
        self._socket, self._numbers, self.errors = socket, itertools.count(1), []
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._tab = self._send("browsingContext.create", type="tab")["context"]
        self._send("browsingContext.setViewport", context=self._tab, viewport={"width": 1366, "height": 1500})

    def _send(self, method, **parameters):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (answer := json.loads(self._socket.recv())).get("id") != number:
            if answer["params"].get("level") == "error":
                self.errors.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    def open(self, url):
        self._send("browsingContext.navigate", context=self._tab, url=url, wait="none")

    def evaluate(self, expression):
        target = {"context": self._tab}
        answer = self._send(
            "script.evaluate",
            expression=f"JSON.stringify(({expression}) ?? null)",
            target=target,
            awaitPromise=False,
        )
        return json.loads(answer["result"]["value"]) if answer["type"] == "success" else None

    def find(self, selector, then):
        return self.evaluate(f"document.querySelector({json.dumps(selector)})?.{then}")

    def expect(self, selector, text):
        wait_until(lambda: text in (self.find(selector, "textContent") or ""), f"{text!r} in {selector}")

    def settle(self):
        wait_until(lambda: not self.find('.hm-panel[aria-busy="true"]', "isConnected"), "an answer")

    def _perform(self, kind, actions):
        sources = [{"type": kind, "id": kind, "actions": actions}]
        self._send("input.performActions", context=self._tab, actions=sources)

    def _press(self, keys):
        self._perform("key", [{"type": step, "value": key} for key in keys for step in ("keyDown", "keyUp")])

    def type(self, selector, text):
        self.find(selector, "focus()")
        self.find(selector, "select()")
        self._press(text + _ENTER)

    def press_right(self, selector):
        self.find(selector, "focus()")
        self._press(_ARROW_RIGHT)

    def drag(self, selector, across=0, down=0):
        """From the middle of an element; without a distance it is a click."""
        box = wait_until(lambda: self.find(selector, "getBoundingClientRect()"), selector)
        x, y = round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)
        moves = [{"type": "pointerMove", "x": x + across * i // 4, "y": y + down * i // 4} for i in range(5)]
        press, release = ({"type": step, "button": 0} for step in ("pointerDown", "pointerUp"))
        self._perform("pointer", [moves[0], press, *moves[1:], release])

    def screenshot(self):
        return base64.b64decode(self._send("browsingContext.captureScreenshot", context=self._tab)["data"])


@contextlib.contextmanager
def firefox():
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    assert path, "Firefox is not installed; on Debian, install firefox-esr."
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        with open(f"{profile}/user.js", "w") as preferences:
            preferences.write(_OFFLINE)
        command = [path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
        with running(command, {"HOME": profile}) as started:
            address = wait_until(lambda: re.search(r"ws://\S+(?=\n)", started.log.read_text()), "Firefox")[0]
            socket = websocket.create_connection(
                f"{address}/session", timeout=90, suppress_origin=True, http_no_proxy=["127.0.0.1"]
            )
            with contextlib.closing(socket):
                yield Firefox(socket)
