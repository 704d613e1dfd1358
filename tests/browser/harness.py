"""Starting servers and Chromium. The benchmarks use this too."""

import contextlib
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import psutil

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def launch_chromium(playwright, *, light=False):
    """The browser named by HMWIDGETS_BROWSER, else one on PATH, else Playwright's own.

    ``light`` prefers the headless shell: the same engine, with no window to build around every page.
    """
    names = ["chromium-headless-shell"] * light + ["chromium", "chromium-browser", "google-chrome"]
    path = os.environ.get("HMWIDGETS_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


def wait_until(condition, what, timeout=60):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Still waiting for {what}"
        time.sleep(0.05)
    return result


def free_port():
    """Below those that the system hands to outgoing connections, one of which could take it meanwhile."""
    while True:
        port = 10_000 + secrets.randbelow(20_000)
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def fetch(url, **options):
    """The status and body of a request to a server of ours; status 0 if it is not up."""
    try:
        with LOCAL.open(urllib.request.Request(url, **options), timeout=180) as response:
            return response.status, response.read().decode(errors="replace")
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode(errors="replace")
    except OSError:
        return 0, ""


def is_running(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@dataclass
class Server:
    process: subprocess.Popen
    folder: Path
    log: Path
    url: str = ""

    def kernels(self):
        """The kernel processes, by kernel id. A forked one shows its id only in its sockets' names."""
        found = {}
        for link in psutil.net_connections("unix"):
            match = re.fullmatch(rf"{re.escape(str(self.folder))}/.*kernel-([\w-]+)-ipc-1", link.laddr or "")
            with contextlib.suppress(psutil.Error):
                if match and link.pid:
                    found[match[1]] = psutil.Process(link.pid)
        for child in self.children():
            with contextlib.suppress(psutil.Error):
                if match := re.search(r"kernel-([\w-]+)\.json", " ".join(child.cmdline())):
                    found[match[1]] = child
        return found

    def children(self):
        return (
            psutil.Process(self.process.pid).children(recursive=True) if self.process.poll() is None else []
        )

    def app(self, name):
        return f"{self.url.partition('?')[0]}voila/render/{name}.ipynb"


@contextlib.contextmanager
def running(command, env=None, cwd=None):
    """A server in an empty folder, which is also its temporary and its Jupyter folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        private = ("TMPDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        path = os.pathsep.join([str(Path(command[0]).parent), os.environ["PATH"]])
        environment = os.environ | dict.fromkeys(private, name) | {"PATH": path} | (env or {})
        with (folder / "server.log").open("w") as log:
            process = subprocess.Popen(command, cwd=cwd or folder, env=environment, stdout=log, stderr=log)
        server = Server(process, folder, folder / "server.log")
        try:
            yield server
        finally:
            children = server.children()
            process.send_signal(signal.SIGTERM)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(20)
            process.kill()
            for child in children:
                with contextlib.suppress(psutil.Error):
                    child.kill()


@contextlib.contextmanager
def dashboard_server(*arguments, python=sys.executable, start=None, **options):
    start = start or [python, "-m", "hmwidgets"]
    with running(list(map(str, [*start, "--no-browser", "--port", 0, *arguments])), **options) as server:

        def address():
            assert server.process.poll() is None, server.log.read_text()
            return re.search(r"is at (http://\S+)\n", server.log.read_text())

        server.url = wait_until(address, "the server's address", 600)[1]
        yield server


@contextlib.contextmanager
def jupyter_server(root, python=sys.executable):
    """JupyterLab with Notebook 7 and Voilà beside it, under a base URL and behind a token, as on Binder."""
    port = free_port()
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--ServerApp.base_url=/user/visitor/",
        "--IdentityProvider.token=secret",
        f"--ServerApp.root_dir={root}",
        "--LabApp.expose_app_in_browser=True",
        "--JupyterNotebookApp.expose_app_in_browser=True",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with running([str(python), "-m", "jupyterlab", *options]) as server:
        server.url = f"http://127.0.0.1:{port}/user/visitor/"
        wait_until(lambda: fetch(f"{server.url}api")[0] == 200, "JupyterLab")
        yield server


@contextlib.contextmanager
def file_server(folder, port=None):
    """A plain one, which knows nothing of what it serves."""
    port = port or free_port()
    with running(
        [sys.executable, "-m", "http.server", str(port), "--bind", "127.0.0.1"], cwd=folder
    ) as server:
        server.url = f"http://127.0.0.1:{port}/"
        wait_until(lambda: fetch(server.url)[0] == 200, "the file server")
        yield server
