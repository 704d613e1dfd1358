"""Telling a waiting user how far the work has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable

Progress = Callable[[float], None]  # takes the fraction that is done
_PATIENCE_SECONDS = 2.0


def on_the_terminal(work: str) -> Progress:
    """Silent unless the work takes long."""
    start, shown = time.monotonic(), [""]

    def show(fraction: float) -> None:
        if time.monotonic() - start > _PATIENCE_SECONDS and shown[0] != (text := f"{fraction:.0%}"):
            shown[0] = text
            print(f"\r{work}: {text}", end="\n" if fraction == 1 else "", file=sys.stderr, flush=True)

    return show
