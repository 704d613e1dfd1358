"""The trials' p-values as an explorer's traits. Setting one is a what-if."""

from __future__ import annotations

from typing import Any

from ....core import checks
from ....core.analysis import Analysis, workings
from ....core.checks import InputError
from ....core.special import ndtr
from ....core.trials import made_up, to_restore
from ....report.pictures.scene import MAX_ROWS
from ..state.traits import Derived

NO_TRIALS = made_up([0.5, 0.5])  # stands in where a widget was given none and shows none


def rounded_p(z: float) -> float:
    """The one-sided p-value of ``z`` to two digits, so that a dragged point can be typed in again."""
    return min(max(float(f"{ndtr(-z):.2g}"), 1e-300), 0.99)


def without_noise(value: float) -> float:
    """The value to 13 digits, which undoes the rounding error of going to a z-score and back."""
    return float(f"{value:.13g}")


def own_pvalue(analysis: Analysis, trial: int) -> float:
    """One trial's one-sided p-value, before any widening."""
    return without_noise(workings(analysis).unwidened.pvalues[trial])


def _read(explorer: Any) -> tuple[float, ...]:
    analysis = explorer.analysis
    return tuple(own_pvalue(analysis, index) for index in range(len(analysis.trials)))


def _write(explorer: Any, values: Any) -> None:
    wanted = checks.probabilities("pvalues", values).ravel().tolist()
    if not 1 <= len(wanted) <= MAX_ROWS:
        raise InputError(f"pvalues has {len(wanted)} values; give 1 to {MAX_ROWS}.", "pvalues")
    now = _read(explorer)
    trials = explorer.state.trials
    if len(wanted) != len(now) or trials is NO_TRIALS:
        explorer.state.trials = made_up(wanted, to_restore(trials))
    else:
        explorer.move_trials({index: p for index, p in enumerate(wanted) if p != now[index]})


def all_pvalues() -> Derived:
    """A trait for all the trials' one-sided p-values.

    Setting as many as there are trials moves those that differ. Any other number makes up new trials.
    """
    return Derived(_read, _write)
