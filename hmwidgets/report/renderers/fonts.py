"""Installed fonts for the letters that matplotlib's own font lacks, such as Chinese, Japanese and Korean."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

DEFAULT = "DejaVu Sans"


def _covered(path: str, letters: set[str]) -> set[str]:
    from matplotlib.ft2font import FT2Font

    with contextlib.suppress(OSError, RuntimeError):  # a file that is gone, or no font after all
        font = FT2Font(path)
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()


def _installed() -> Iterator[Any]:
    """Plain sans-serif ones first. matplotlib's list is a cache, which misses fonts installed since."""
    from matplotlib import font_manager

    manager = font_manager.fontManager
    yield from sorted(manager.ttflist, key=lambda font: ("Sans" not in font.name, "Mono" in font.name))
    for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}):
        known = len(manager.ttflist)
        with contextlib.suppress(OSError, RuntimeError, NotImplementedError):
            manager.addfont(path)
        yield from manager.ttflist[known:]


@lru_cache(maxsize=16)
def families_for(letters: frozenset[str]) -> tuple[str, ...]:
    from matplotlib import font_manager

    missing = {letter for letter in letters if not letter.isspace()}
    missing -= _covered(font_manager.findfont(DEFAULT), missing)
    families = [DEFAULT]
    for font in _installed() if missing else ():
        draws_boxes = "Last Resort" in font.name
        if not draws_boxes and font.name not in families and (found := _covered(font.fname, missing)):
            families.append(font.name)
            if not (missing := missing - found):
                break
    return tuple(families)
