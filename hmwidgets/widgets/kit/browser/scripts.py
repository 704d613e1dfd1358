"""The files that the browser ends of our widgets are made of."""

from __future__ import annotations

from ....core import resources


def read(name: str) -> str:
    return resources.text_of(__package__, name)


def script(*names: str) -> str:
    """One module of these files. It starts with the two that every widget needs."""
    return "".join(map(read, ("late_start.js", "page_part.js", *names)))
