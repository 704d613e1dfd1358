"""Pyodide and the wheels, from npm and PyPI or from the copies of an earlier build."""

from __future__ import annotations

import hashlib
import html
import http.client
import os
import re
import tomllib
import urllib.request
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from ..core.checks import InputError
from ..data.writing import write_whole
from ..report.progress import on_the_terminal

_CHUNK = 2**18
_WAYS = {
    "npm": "It needs the npm registry, or a mirror of it in NPM_CONFIG_REGISTRY",
    "PyPI": "It needs PyPI, or a mirror of it in PIP_INDEX_URL",
}


def pins() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("pins.toml").read_text(encoding="utf-8"))


def cache_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(base, "hmwidgets")


def _download(url: str) -> bytes:
    progress, content = on_the_terminal("  downloading"), bytearray()
    with urllib.request.urlopen(url, timeout=120) as response:
        size = int(response.headers.get("Content-Length") or 0)
        while chunk := response.read(_CHUNK):
            content += chunk
            progress(len(content) / size if size else 0)
    return bytes(content)


def _fetch(name: str, sha256: str, registry: str, address: Callable[[], str]) -> bytes:
    copy = cache_folder() / name
    if copy.is_file() and hashlib.sha256(content := copy.read_bytes()).hexdigest() == sha256:
        return content
    print(f"Fetching {name} from {registry}", flush=True)
    try:
        content = _download(address())
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(
            f"The build could not fetch {name} ({getattr(error, 'reason', error)}). {_WAYS[registry]}. "
            f"Without a network, put that file into {cache_folder()}."
        ) from None
    if hashlib.sha256(content).hexdigest() != sha256:
        raise InputError(
            f"{name} from {registry} is not the file that this version was tested with, so it is not used."
        )
    copy.parent.mkdir(parents=True, exist_ok=True)
    write_whole(copy, content)
    return content


def pyodide() -> bytes:
    """Its npm package."""
    pin, registry = pins()["pyodide"], os.environ.get("NPM_CONFIG_REGISTRY", "https://registry.npmjs.org")
    name = f"pyodide-{pin['version']}.tgz"
    return _fetch(name, pin["sha256"], "npm", lambda: f"{registry.rstrip('/')}/pyodide/-/{name}")


def _wheel_address(name: str) -> str:
    index = os.environ.get("PIP_INDEX_URL", "https://pypi.org/simple").rstrip("/")
    page = f"{index}/{name.partition('-')[0].replace('_', '-')}/"
    link = re.search(rf'href="([^"#]*{re.escape(name)})[#"]', html.unescape(_download(page).decode()))
    if link is None:
        raise ValueError("the index does not list it")
    return urljoin(page, link[1])


def wheels() -> dict[str, bytes]:
    return {
        name: _fetch(name, sha256, "PyPI", partial(_wheel_address, name))
        for name, sha256 in pins()["wheels"].items()
    }
