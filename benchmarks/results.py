"""One row of the results table."""

from __future__ import annotations


def report(
    what: str, ours: float, baseline: float, unit: str, target: float | None, *, faster: bool = False
) -> None:
    """``faster`` turns the ratio round: how many times faster we are, which must reach the target."""
    ratio = baseline / ours if faster else ours / baseline
    verdict = " | "
    if target is not None:
        met = ratio >= target if faster else ratio <= target
        verdict = (f"≥ {target:g} × faster" if faster else f"≤ {target:g} ×") + (
            " | met" if met else " | **missed**"
        )
    print(f"| {what} | {ours:.3g} {unit} | {baseline:.3g} {unit} | {ratio:.2f} | {verdict} |", flush=True)
