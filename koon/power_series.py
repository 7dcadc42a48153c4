"""Power series cut off after z^N, held as the logarithms of their coefficients.

At N = 100 the coefficients span far more than a double's range, and their logarithms do not.
The coefficients run along the last axis, and every function takes whole arrays of series.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from koon.arrays import Floats, Ints

LOWEST = -1e300  # stands in for −inf where it would be subtracted from itself
FEW_TERMS = 2_000  # up to here, an exponential for each term is quicker than rescaling
SOUND = 1e-250  # a rescaled sum above this has lost nothing to underflow


def log_of(values: Any) -> Floats:
    """The logarithm, with −inf for 0 and no warning."""
    with np.errstate(divide="ignore"):
        return np.log(values)


def log_sum(logs: Floats) -> Any:
    """log Σ exp(logs), along the last axis."""
    if logs.size <= FEW_TERMS / 4:
        return np.logaddexp.reduce(logs, axis=-1)
    top = np.maximum(logs.max(axis=-1), LOWEST)
    return top + log_of(np.exp(logs - top[..., None]).sum(axis=-1))


def convolve(left: Floats, right: Floats) -> Floats:
    """The product of two series."""
    length = left.shape[-1]
    if max(left.size, right.size) * length <= FEW_TERMS:
        gaps, outside = _gaps(length)
        return log_sum(left[..., None, :] + (right[..., gaps] + outside))
    left, right = np.broadcast_arrays(left, right)
    shape, left, right = left.shape, left.reshape(-1, length), right.reshape(-1, length)
    result, unsound = _convolve_rescaled(left, right)
    rows, powers = np.nonzero(unsound)
    if len(rows):
        gaps, outside = _gaps(length)
        terms = left[rows] + right[rows[:, None], gaps[powers]] + outside[powers]
        result[rows, powers] = log_sum(terms)
    return result.reshape(shape)


@cache
def _gaps(length: int) -> tuple[Ints, Floats]:
    """[n, j]: n − j, and −inf where that is negative."""
    gaps = np.arange(length)[:, None] - np.arange(length)
    return np.maximum(gaps, 0), np.where(gaps < 0, -np.inf, 0.0)


def _convolve_rescaled(left: Floats, right: Floats) -> tuple[Floats, np.ndarray]:
    """In plain numbers, with z rescaled to level the series. Also says where that underflowed."""
    length = left.shape[1]
    with np.errstate(invalid="ignore", divide="ignore"):
        rise = np.fmax(left[:, -1] - left[:, 0], right[:, -1] - right[:, 0])
        tilt = np.where(np.isfinite(rise), rise, 0)[:, None] * np.linspace(0, 1, length)
        levelled = np.array([left - tilt, right - tilt])
        tops = np.maximum(levelled.max(axis=2, keepdims=True), LOWEST)
        first, second = np.exp(levelled - tops)
        padded = np.concatenate([np.zeros_like(second[:, 1:]), second], axis=1)
        sums = np.einsum("rnj,rj->rn", sliding_window_view(padded, length, 1), first[:, ::-1])
        return np.log(sums) + tops[0] + tops[1] + tilt, sums < SOUND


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
        factors = _in_pairs(factors)
    return factors[0].copy()


def products_without_each(factors: Floats) -> Floats:
    """Entry i of the first axis is the product of all entries but i, in O(M·N²)."""
    if len(factors) <= 1:
        return unit(factors.shape[-1]) + np.zeros(factors.shape)
    if len(factors) == 2:
        return factors[::-1].copy()
    outside, paired = products_without_each(_in_pairs(factors)), len(factors) // 2 * 2
    places = np.arange(paired)
    result = convolve(outside[places // 2], factors[places ^ 1])
    return np.concatenate([result, outside[paired // 2 :]])


def _in_pairs(factors: Floats) -> Floats:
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
