"""What the reader makes of one row."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Effect:
    """An estimate and its standard error, on the log scale for ratios."""

    estimate: float
    se: float
    rounding: float = 0.0  # how far the printed digits may have moved estimate / se
    limits: tuple[float, float] | None = None  # as printed, if they are the 95% limits behind se
    arms: tuple[Arm, Arm] | None = None  # treatment and control, if it was calculated from them


@dataclass(frozen=True)
class Arm:
    """One arm's data: events among patients or over person-time, or a mean with its standard error."""

    events: float | None = None
    patients: float | None = None
    time: float | None = None
    mean: float | None = None
    se: float | None = None
