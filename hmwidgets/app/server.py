"""Voilà, cut down to our pages: no file listing, no other notebooks, and loopback unless asked."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import errno
import ipaddress
import json
import logging
import os
import re
import secrets
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_server.base.handlers import JupyterHandler
from tornado import httpserver, netutil, web
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.tornado.handler import TornadoVoilaHandler

from ..core import checks
from ..core.checks import InputError
from . import START_VARIABLE
from .kernels import OwnPython, VisitorKernels, transport_for
from .notebooks import notebooks_folder

_FIRST_PORT = 8866
_DASHBOARD = "dashboard.ipynb"
_KEPT_ROUTES = (
    "/api/kernels/",
    "/voila/static/",
    "/voila/api/themes/",
    "/voila/api/shutdown/",
    "/voila/labextensions/",
    "/log",
)
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
    "bqplot",
    "bqscales",
]
# Whatever a library might try, the browser will not contact another host.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:; frame-ancestors 'self'"


class _Home(JupyterHandler):
    @web.authenticated
    def get(self) -> None:
        self.redirect(f"{self.base_url}voila/render/{_DASHBOARD}")


class _Page(TornadoVoilaHandler):
    async def prepare(self) -> None:
        await super().prepare()
        is_full = self.kernel_manager.visitors() >= self.settings["max_visitors"]
        if not self._finished and self.current_user and is_full:
            self.set_status(503)
            self.finish(
                "<title>Busy</title><p>Too many pages are open on this server. "
                "Please try again in a few minutes."
            )

    def should_use_rendered_notebook(self, notebook_data: Any, pool_size: int, *_: Any) -> bool:
        # Voilà would wait in silence for a kernel still to be heated; a cold start shows the title at once.
        return self.kernel_manager.welcome(self.path_args[0])


class _Server(Voila):
    def init_handlers(self) -> list[Any]:
        base, voila_routes = self.base_url.rstrip("/"), super().init_handlers()
        pages = "|".join(re.escape(path.name) for path in Path(self.root_dir).glob("*.ipynb"))
        by_route = {route[0].removeprefix(base): route for route in voila_routes}
        return [
            *((base + path, *route[1:]) for path, route in by_route.items() if path.startswith(_KEPT_ROUTES)),
            (base + r"/voila/templates/(hmwidgets/static/[\w.-]+)", by_route["/voila/templates/(.*)"][1]),
            (base + f"/voila/render/({pages})", _Page, by_route["/voila/render/(.*)"][2]),
            (base + "/?", _Home),
        ]


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def token_for(arguments: argparse.Namespace) -> str:
    """Empty where none is needed, or where that was asked for in so many words."""
    given = arguments.token or os.environ.get("HMWIDGETS_TOKEN")
    if arguments.no_token and arguments.token:
        raise InputError("--token and --no-token contradict each other; give one.")
    if arguments.no_token:
        return ""
    return given or ("" if _is_loopback(arguments.host) else secrets.token_urlsafe(24))


def _listen(host: str, port: int | None) -> list[socket.socket]:
    for candidate in (
        range(_FIRST_PORT, _FIRST_PORT + 50) if port is None else [checks.whole("--port", port, 0, 65535)]
    ):
        try:
            return netutil.bind_sockets(candidate, host)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(f"Cannot listen on {host}, port {candidate}: {error.strerror}.") from None
    raise InputError(f"Port {candidate} is already in use. Choose another with --port.")


def _config(arguments: argparse.Namespace, folder: str) -> Config:
    idle_seconds = 60 * checks.number("--idle-minutes", arguments.idle_minutes, 0)
    preheated = checks.whole("--preheat", arguments.preheat, 0, 100)
    return Config(
        VoilaConfiguration={
            "template": "hmwidgets",
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "preheat_kernel": True,
            "extension_allowlist": _EXTENSIONS,
            "multi_kernel_manager_class": VisitorKernels,
            "kernel_spec_manager_class": OwnPython,
        },
        VoilaKernelManager={
            "kernel_pools_config": {"default": {"pool_size": 0}, _DASHBOARD: {"pool_size": preheated}}
        },
        VisitorKernels={"idle_seconds": idle_seconds, "abandoned_seconds": min(idle_seconds, 120)},
        # Any timeout starts Jupyter's culler; VisitorKernels then decides.
        MappingKernelManager={"cull_idle_timeout": 1, "cull_interval": 2, "buffer_offline_messages": False},
        # A restarted kernel would have none of the page's widgets; the page says that it is lost instead.
        KernelManager={"autorestart": False, "transport": transport_for(folder)},
        VoilaExecutor={"startup_timeout": 180},
        NotebookNotary={"db_file": ":memory:", "secret": secrets.token_bytes(32)},
    )


def _application(arguments: argparse.Namespace, port: int, token: str, folder: str) -> _Server:
    base_url = f"/{arguments.base_url.strip('/')}/".replace("//", "/")
    if not re.fullmatch(r"[\w/.~-]+", base_url):
        raise InputError(f"--base-url is {arguments.base_url!r}; give a plain path such as /trials/.")
    server = _Server(
        config=_config(arguments, folder),
        base_url=base_url,
        port=port,
        token=token,
        connection_dir=folder,
        log_level=logging.ERROR,
    )
    server.root_dir = str(notebooks_folder() / "apps")
    # Voilà's own initialize() would also run any voila.py that lies in the current folder.
    server.voila_configuration = VoilaConfiguration(parent=server)
    server.setup_template_dirs()
    settings = server.init_settings() | {
        "max_visitors": checks.whole("--max-visitors", arguments.max_visitors, 1, 10_000),
        # Without a token, checking the Host header keeps other sites from reaching a loopback server.
        "allow_remote_access": bool(token) or arguments.no_token,
        "local_hostnames": ["localhost"],
        "headers": {"Content-Security-Policy": _POLICY, "Referrer-Policy": "same-origin"},
        "log_function": lambda handler: None,  # a link may hold a token or, on request, trials
    }
    server.app = web.Application(server.init_handlers(), **settings)
    return server


async def _run(arguments: argparse.Namespace, sockets: list[socket.socket], token: str, folder: str) -> None:
    port, stop, loop = sockets[0].getsockname()[1], asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    server = _application(arguments, port, token, folder)
    http = httpserver.HTTPServer(server.app, xheaders=True, max_body_size=2**20)
    http.add_sockets(sockets)
    host = {"0.0.0.0": socket.gethostname(), "::": socket.gethostname()}.get(arguments.host, arguments.host)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}{server.base_url}" + (
        token and f"?token={quote(token)}"
    )
    print(f"The dashboard is at {address}\nPress Ctrl-C to stop it.", flush=True)
    if not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    while not stop.is_set():
        with contextlib.suppress(TimeoutError):  # waking up lets Windows deliver Ctrl-C
            await asyncio.wait_for(stop.wait(), 1)
    http.stop()
    logging.disable()  # pages cut off in mid-start would each log a traceback
    await server.kernel_manager.end_all()


def _allow_many_files() -> None:
    """A visitor takes about twenty descriptors, and the usual limit is 256 or 1,024."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 10_000)), hard))


def serve(arguments: argparse.Namespace) -> None:
    token = token_for(arguments)
    os.environ.pop("HMWIDGETS_TOKEN", None)
    os.environ[START_VARIABLE] = json.dumps(vars(arguments) | {"token": None}) if arguments.file else ""
    templates = str(Path(__file__).with_name("jupyter"))
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [templates, os.environ.get("JUPYTER_PATH")]))
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    _allow_many_files()
    sockets = _listen(arguments.host, arguments.port)
    with (
        tempfile.TemporaryDirectory(prefix="hm-", ignore_cleanup_errors=True) as folder,
        # pyzmq and Tornado need a selector loop, which is not the default on Windows.
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        runner.run(_run(arguments, sockets, token, folder))
