"""Our own server, on loopback: how it starts, and what a visitor cannot do."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import uuid

import pytest
import websocket
from playwright.sync_api import expect

from hmwidgets.app.server import token_for
from hmwidgets.cli import main, serve_parser

from ..common import ROOT
from .harness import dashboard_server, fetch, free_port, running, wait_until

SECRET_TABLE = "Trial,One-sided p\nConfidential-7f3a,0.026\nSouth,0.001"


def test_a_visitor_cannot_run_code(server, app, tmp_path):
    address = f"{server.url.replace('http', 'ws')}api/kernels/{app().kernel_id()}/channels"
    code = f"open({str(tmp_path / 'ran')!r}, 'w')"
    with contextlib.closing(
        websocket.create_connection(address, timeout=30, http_no_proxy=["127.0.0.1"])
    ) as channel:
        for kind in ("execute_request", "complete_request", "inspect_request", "kernel_info_request"):
            header = {"msg_id": kind, "msg_type": kind, "session": uuid.uuid4().hex, "version": "5.3"}
            content = {"code": code, "silent": False, "cursor_pos": 0}
            channel.send(
                json.dumps(
                    {
                        "header": header,
                        "parent_header": {},
                        "metadata": {},
                        "content": content,
                        "channel": "shell",
                    }
                )
            )
        # Requests are answered in order, so once the last has its reply the others have had their turn.
        answered = []
        while "kernel_info_request" not in answered:
            message = json.loads(channel.recv())
            if message["channel"] == "shell":
                answered.append(message["parent_header"]["msg_id"])
    assert answered == ["kernel_info_request"]
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "path",
    [
        "api/kernels",
        "api/contents",
        "api/sessions",
        "api/terminals",
        "voila/tree",
        "voila/api/contents",
        "voila/files/dashboard.ipynb",
        "voila/render/..%2Fpaper.ipynb",
        "voila/render/other.ipynb",
        "voila/static/",
        "voila/static/" + "..%2F" * 20 + str(ROOT / "pyproject.toml").lstrip("/"),
        "voila/labextensions/" + "..%2F" * 20 + str(ROOT / "pyproject.toml").lstrip("/"),
        "voila/labextensions/%2F" + str(ROOT / "pyproject.toml").lstrip("/"),
        "voila/api/themes/" + "..%2F" * 20 + str(ROOT / "pyproject.toml").lstrip("/"),
        "voila/templates/lab/static/..%2Findex.html.j2",
    ],
)
def test_a_visitor_cannot_read_or_list_files(server, path):
    status, body = fetch(server.url + path)
    assert status in (403, 404)
    assert "hatchling" not in body
    assert "Traceback" not in body


def test_another_site_cannot_reach_a_loopback_server(server):
    assert fetch(server.app("dashboard"), headers={"Host": "elsewhere.invalid"})[0] == 403


def test_a_missing_part_of_voila_is_named_at_the_start(monkeypatch, capsys):
    monkeypatch.delattr("voila.app.Voila.init_handlers")
    assert main(["--no-browser"]) == 2
    assert "needs voila.app:Voila.init_handlers" in capsys.readouterr().err


def test_a_taken_port(server):
    port = re.search(r":(\d+)/", server.url)[1]
    result = subprocess.run(
        [sys.executable, "-m", "hmwidgets", "--port", port], capture_output=True, text=True
    )
    assert (result.returncode, result.stderr) == (
        2,
        f"hmwidgets: Port {port} is already in use. Choose another with --port.\n",
    )


def test_any_address_but_loopback_needs_a_token(monkeypatch):
    monkeypatch.delenv("HMWIDGETS_TOKEN", raising=False)

    def token(*words):
        return token_for(serve_parser().parse_args(words))

    assert token() == token("--host", "::1") == token("--host", "0.0.0.0", "--no-token") == ""
    assert all(len(token("--host", host)) >= 32 for host in ("0.0.0.0", "::", "", "trials.invalid"))
    monkeypatch.setenv("HMWIDGETS_TOKEN", "chosen")
    assert token("--host", "0.0.0.0") == "chosen"


@pytest.mark.system
def test_behind_nginx_with_a_token(visit, tmp_path):
    """With the very location block that the manual gives."""
    nginx = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    assert nginx, "This test needs nginx."
    block = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(encoding="utf-8"), re.S)[
        1
    ]
    with dashboard_server("--base-url", "/trials/", "--token", "secret", "--preheat", 1) as server:
        port, upstream = free_port(), re.search(r"127.0.0.1:\d+", server.url)[0]
        folders = "".join(
            f"{kind}_temp_path {tmp_path};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; error_log stderr; events {{}} "
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; "
            f"{block.replace('127.0.0.1:8866', upstream)} }} }}"
        )
        with running([nginx, "-e", "stderr", "-c", str(tmp_path / "nginx.conf")]):
            url = f"http://127.0.0.1:{port}/trials/"
            wait_until(lambda: fetch(url)[0], "nginx")
            for address in (url, f"{url}voila/render/dashboard.ipynb", f"{url}?token=wrong"):
                assert "kernelId" not in fetch(address)[1]
            page = visit(f"{url}?token=secret")
            assert fetch(f"{url}api/kernels/{page.kernel_id()}")[0] == 403
            page.upload(SECRET_TABLE)
            expect(page.verdict).to_contain_text("p = 0.00025")
            page.close()
            stranger = visit(url, ready="input[type=password]")
            stranger.page.fill("input[type=password]", "secret")
            stranger.page.keyboard.press("Enter")
            expect(stranger.verdict).to_contain_text("p = 0.00048")
            stranger.close()
