"""Whether the trials were meant to show non-inferiority. A margin is offered, never applied unasked."""

from __future__ import annotations

from ...core.checks import brief
from ..columns.vocabulary import listed, spaced
from ..effects.scan import Scan


def _speaks_of_a_margin(text: str) -> bool:
    return any(found[0] != "ni" or "NI" in text for found in listed("margin").finditer(spaced(text)))


def check(scan: Scan) -> None:
    layout = scan.layout
    descriptive = [
        i for i, meaning in enumerate(layout.meanings) if meaning.role in (None, "outcome", "comparison")
    ]
    headers = [name for i, name in enumerate(layout.source.header) if any(scan.cells(i).values())]
    entries = [entry for i in descriptive if layout.sample.is_text(i) for entry in layout.values(i)]
    if text := next(filter(_speaks_of_a_margin, [*headers, *layout.asides, *entries]), None):
        scan.doubt(
            "margin",
            f"Check the claim: {brief(text)} points to a non-inferiority or other margin. None is set, so "
            "the trials were tested for benefit over no effect.",
        )
