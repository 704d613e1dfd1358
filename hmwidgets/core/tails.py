"""Logarithms of the distribution functions that the tests need, accurate far into the tails."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array
from .special import betaln, gammainc, gammaincc, gammaln, hyp1f1, stdtr

UNDERFLOW = 1e-280
_SMALLEST = math.ulp(0.0)
_FAR_TERMS = 12  # beyond UNDERFLOW, each term of an expansion gains two digits or more


def from_log(log_p: Array | float) -> Array:
    """exp(log p), kept above zero: a p-value too small for a float is still not 0."""
    return np.maximum(np.exp(log_p), _SMALLEST)


def log_sum(log_terms: Array) -> Array:
    return np.logaddexp.reduce(log_terms, axis=-1)


def log_gamma_upper(n: ArrayLike, x: Array) -> Array:
    """log P(Gamma(n) ≥ x), in a time that does not grow with n."""
    shape, x = np.broadcast_arrays(n, x)
    tail = np.asarray(gammaincc(shape, x))
    result = np.asarray(np.log(np.maximum(tail, UNDERFLOW)))
    if (far := tail < UNDERFLOW).any():
        shape, x = shape[far], x[far]
        fraction = x - shape + 2 * _FAR_TERMS + 1  # Legendre's continued fraction, from its end
        for k in range(_FAR_TERMS, 0, -1):
            fraction = x - shape + 2 * k - 1 - k * (k - shape) / fraction
        result[far] = shape * np.log(x) - x - gammaln(shape) - np.log(fraction)
    return result


def log_t_upper(df: ArrayLike, t: ArrayLike) -> Array:
    """log P(T ≥ t) for Student's t."""
    degrees, score = np.broadcast_arrays(np.asarray(df, dtype=float), np.asarray(t, dtype=float))
    tail = np.asarray(stdtr(degrees, -score))
    result = np.asarray(np.log(np.maximum(tail, UNDERFLOW)))
    if (far := tail < UNDERFLOW).any():
        half, log_odds = degrees[far] / 2, np.log(degrees[far]) - 2 * np.log(score[far])
        series = np.ones_like(half)  # the incomplete beta function's, in powers of df/t²
        for k in range(_FAR_TERMS, 0, -1):
            series = 1 - (k - 0.5) / (half + k) * np.exp(log_odds) * series
        powers = np.logaddexp(0, log_odds) / 2 - half * np.logaddexp(0, -log_odds)
        result[far] = powers - np.log(2 * half) - betaln(half, 0.5) + np.log(series)
    return result


def log_gamma_lower(n: int, log_x: Array) -> Array:
    """log P(Gamma(n) ≤ x), from log x because x itself may underflow."""
    log_x = np.asarray(log_x)
    x = np.asarray(np.exp(log_x))
    tail = np.asarray(gammainc(n, x))
    result = np.asarray(np.log(np.maximum(tail, UNDERFLOW)))
    if (far := tail < UNDERFLOW).any():
        result[far] = n * log_x[far] - x[far] - gammaln(n + 1) + np.log(hyp1f1(1, n + 1, x[far]))
    return result


def _irwin_hall(n: int, x: Array, *, logs: bool = False) -> Array:
    """F_n(x) by F_k(x) = (x F_{k-1}(x) + (k - x) F_{k-1}(x - 1)) / k.

    Each step averages two positive numbers, so nothing cancels as in the textbook alternating sum.
    """
    shifted = x[:, None] - np.arange(int(x.max(initial=0)) + 2)
    with np.errstate(divide="ignore"):
        values = np.log(np.clip(shifted, 0, 1)) if logs else np.clip(shifted, 0, 1)
        for k in range(2, n + 1):
            share = np.clip(shifted[:, :-1] / k, 0, 1)
            here, before = values[:, :-1], values[:, 1:]
            if logs:
                values[:, :-1] = np.logaddexp(np.log(share) + here, np.log1p(-share) + before)
            else:
                values[:, :-1] = share * here + (1 - share) * before
    return values[:, 0]


def log_irwin_hall(n: int, log_x: Array) -> Array:
    """log P(sum of n uniform numbers ≤ x)."""
    x = np.exp(np.ravel(log_x))
    result = n * np.ravel(log_x) - gammaln(n + 1)  # exact up to x = 1
    if (beyond := x > 1).any():
        sums = x[beyond]
        tail = _irwin_hall(n, np.minimum(sums, n - sums))
        logs = np.where(sums > n / 2, np.log1p(-tail), np.log(np.maximum(tail, UNDERFLOW)))
        if (far := (tail < UNDERFLOW) & (sums < n / 2)).any():
            logs[far] = _irwin_hall(n, sums[far], logs=True)
        result[beyond] = logs
    return result.reshape(np.shape(log_x))


@lru_cache(maxsize=64)
def irwin_hall_quantile(n: int, probability: float) -> float:
    if probability >= 0.5:
        return n / 2 if probability == 0.5 else n - irwin_hall_quantile(n, 1 - probability)
    # F(x) ≤ xⁿ/n! puts the start left of the root, from where Newton's method climbs the concave log F.
    x = math.exp((math.log(probability) + math.lgamma(n + 1)) / n)
    step = math.inf if x > 1 else 0.0
    while step > 1e-14 * x:
        here, before = _irwin_hall(n - 1, np.array([x, x - 1]))
        value = (x * here + (n - x) * before) / n
        step = (math.log(probability) - math.log(value)) * value / (here - before)
        x += step
    return float(x)
