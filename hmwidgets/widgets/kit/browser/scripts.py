"""The files that the browser ends of our widgets are made of."""

from __future__ import annotations

from importlib.resources import files


def read(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    """One module of these files. Every widget needs the first."""
    return "".join(map(read, ("late_start.js", *names)))
