"""Power series cut off after z^N, held as the logarithms of their coefficients.

At N = 100 the coefficients span far more than a double's range, and their logarithms do not.
The coefficients run along the last axis, and every function takes whole arrays of series.
"""

from functools import cache
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import as_strided

from koon.arrays import Floats, Ints

NEARLY_MINUS_INF = -1e300  # stands in for −inf where it would be subtracted from itself
FEW_SUMMANDS = 500  # up to here, adding logarithms in pairs is quicker than rescaling
FEW_TERMS = 2_000  # of a product: up to here, an exponential for each is quicker than rescaling
CACHED_TERMS = 8_000  # coefficients handled at a time, so that they stay in the processor's cache
SOUND = 1e-250  # a rescaled sum above this has lost nothing to underflow


def log_of(values: Any) -> Floats:
    """The logarithm, with −inf for 0 and no warning."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def log_sum(logs: Floats) -> Any:
    """log Σ exp(logs), along the last axis."""
    if logs.size <= FEW_SUMMANDS:
        return np.logaddexp.reduce(logs, axis=-1)
    if logs.shape[-1] ** 2 < logs.size:  # NumPy is slow along an axis that is short and contiguous
        logs = np.asfortranarray(logs)
    top = logs.max(axis=-1, initial=NEARLY_MINUS_INF)
    terms = logs - top[..., None]
    return top + log_of(np.exp(terms, out=terms).sum(axis=-1))


def convolve(left: Floats, right: Floats) -> Floats:
    """The product of two series."""
    both, length = np.broadcast(left, right), left.shape[-1]
    if both.size * length <= FEW_TERMS:
        gaps, outside = _gaps(length)
        return log_sum(left[..., None, :] + (right[..., gaps] + outside))
    pairs = np.empty((2, *both.shape))
    pairs[0], pairs[1] = left, right
    left, right = pairs.reshape(2, -1, length)
    result, rows = np.empty(left.shape), max(1, CACHED_TERMS // length)
    for start in range(0, len(result), rows):
        some = slice(start, start + rows)
        result[some], lost = _convolve_rescaled(left[some], right[some])
        if lost.any():
            (row, power), (gaps, outside) = np.nonzero(lost), _gaps(length)
            row += start
            terms = left[row] + right[row[:, None], gaps[power]] + outside[power]
            result[row, power] = log_sum(terms)
    return result.reshape(both.shape)


@cache
def _gaps(length: int) -> tuple[Ints, Floats]:
    """[n, j]: n − j, and −inf where that is negative."""
    gaps = np.arange(length)[:, None] - np.arange(length)
    return np.maximum(gaps, 0), np.where(gaps < 0, -np.inf, 0.0)


def _convolve_rescaled(left: Floats, right: Floats) -> tuple[Floats, np.ndarray]:
    """In plain numbers, with z rescaled to level the series. Also says where that underflowed."""
    rows, length = left.shape
    order: Literal["C", "F"] = "F" if rows > length else "C"  # loop along the longer axis
    with np.errstate(invalid="ignore", divide="ignore"):
        rise = np.fmax(left[:, -1] - left[:, 0], right[:, -1] - right[:, 0])
        slope = np.where(np.isfinite(rise), rise / max(length - 1, 1), 0)
        tilt = np.multiply(slope[:, None], np.arange(length), order=order)
        first, second = (np.subtract(side, tilt, order=order) for side in (left, right))
        tops = [
            side.max(axis=1, keepdims=True, initial=NEARLY_MINUS_INF) for side in (first, second)
        ]
        padded = np.zeros((rows, 2 * length - 1), order=order)
        np.exp(second - tops[1], out=padded[:, length - 1 :])
        windows = as_strided(padded, (rows, length, length), (*padded.strides, padded.strides[1]))
        sums = np.einsum("rnj,rj->rn", windows, np.exp(first[:, ::-1] - tops[0]))
        return np.log(sums) + tilt + (tops[0] + tops[1]), sums < SOUND


def correlate(weights: Floats, series: Floats) -> Floats:
    """Σⱼ weights(m + j)·series(j) for each m: the weights as seen from behind this factor."""
    return convolve(weights[..., ::-1], series)[..., ::-1]


def unit(length: int) -> Floats:
    """The series 1."""
    return np.append(0.0, np.full(length - 1, -np.inf))


def product(factors: Floats) -> Floats:
    """The product along the first axis."""
    if not len(factors):
        return unit(factors.shape[-1]) + np.zeros(factors.shape[1:])
    while len(factors) > 1:
        factors = in_pairs(factors)
    return factors[0].copy()


def products_without_each(factors: Floats) -> Floats:
    """Entry i of the first axis is the product of all entries but i, in O(M·N²)."""
    if len(factors) <= 1:
        return unit(factors.shape[-1]) + np.zeros(factors.shape)
    if len(factors) == 2:
        return factors[::-1].copy()
    outside, paired = products_without_each(in_pairs(factors)), len(factors) // 2 * 2
    places = np.arange(paired)
    result = convolve(outside[places // 2], factors[places ^ 1])
    return np.concatenate([result, outside[paired // 2 :]])


def in_pairs(factors: Floats) -> Floats:
    """The products of neighbours. One that is left over comes last."""
    products = convolve(factors[:-1:2], factors[1::2])
    return np.concatenate([products, factors[-1:]]) if len(factors) % 2 else products


def poisson_series(mean: Any, length: int) -> Floats:
    """exp(mean·z), for one mean or an array of them."""
    steps = log_of(np.asarray(mean, float)[..., None] / np.arange(1, length))
    return _running_sums(steps)


def log_load_product(loads: Floats) -> Floats:
    """log C(n), where C(n) = L(0)·…·L(n−1)."""
    return _running_sums(np.log(loads[..., :-1]))


def _running_sums(steps: Floats) -> Floats:
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1))
    np.cumsum(steps, axis=-1, out=sums[..., 1:])
    return sums


def divide(numerator: Floats, denominator: Floats) -> Floats:
    """The quotient of two series, on plain coefficients since some may be negative."""
    result = numerator.copy()
    for n in range(result.shape[-1]):
        result[..., n] -= (result[..., :n] * denominator[..., n:0:-1]).sum(axis=-1)
        result[..., n] /= denominator[..., 0]
    return result


def probabilities(log_weights: Floats) -> Floats:
    """The weights, scaled to sum to 1."""
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)
