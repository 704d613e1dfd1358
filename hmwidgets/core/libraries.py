"""Which of the larger libraries are there. The version that runs in a browser has none of them."""

from __future__ import annotations

from functools import cache
from importlib.util import find_spec

INSTALLED_VERSION = "the installed version of hmwidgets"


@cache
def is_installed(module: str) -> bool:
    return find_spec(module) is not None
