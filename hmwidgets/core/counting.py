"""From z-scores to the number of trials with a real effect (Benjamini and Heller 2008)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .checks import Array
from .levels import ONE_TRIAL
from .methods import ROUNDING_NOISE
from .special import log_ndtr
from .tails import log_gamma_upper

FEW = 5  # the most trials with a 95% harmonic interval; beyond, the count stands beside the verdict


def conjunction_log_pvalues(z: Array) -> Array:
    """For each u, Fisher's method on all but the u − 1 strongest trials. One sort serves every u."""
    sums = np.cumsum(-log_ndtr(-np.sort(z, axis=-1)), axis=-1)
    return log_gamma_upper(np.arange(1, z.shape[-1] + 1), sums)[..., ::-1]


def lower_bound(log_pvalues: Array, alpha: float) -> Any:
    """The last u before the first p-value above the level."""
    return np.logical_and.accumulate(log_pvalues <= math.log(alpha) + ROUNDING_NOISE, axis=-1).sum(axis=-1)


def shown_in(z: Array, alpha: float = ONE_TRIAL) -> int:
    """The count of real benefit; with −z, that of real harm."""
    return int(lower_bound(conjunction_log_pvalues(z), alpha))
