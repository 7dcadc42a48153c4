"""Every operation on series against a plain sum of exponentials, term by term."""

from functools import reduce

import numpy as np
import pytest
from scipy.special import gammaln, logsumexp

from koon import power_series

pytestmark = pytest.mark.filterwarnings("error")


def rough_series(rng, shape, roughness, zeros):
    logs = np.cumsum(rng.normal(rng.normal(0, 9, (*shape[:-1], 1)), roughness, shape), axis=-1)
    return np.where(rng.random(shape) < zeros, -np.inf, logs)


def plain_sum(logs):
    with np.errstate(divide="ignore"):
        return logsumexp(logs, axis=-1)


def plain_product(left, right):
    terms = (left[..., : n + 1] + right[..., n::-1] for n in range(left.shape[-1]))
    return np.stack([plain_sum(term) for term in terms], axis=-1)


@pytest.mark.parametrize(("roughness", "zeros"), [(0.5, 0), (300, 0), (20, 0.2), (2, 0.8)])
@pytest.mark.parametrize(
    ("left", "right", "length"),
    [
        ((), (), 5),
        ((3, 1), (4,), 4),
        ((0,), (), 7),
        ((3000,), (), 1),
        ((2500,), (2500,), 7),
        ((30, 1), (1, 20), 10),
        ((), (), 60),
        ((), (200,), 50),
    ],
)
def test_products_and_sums_keep_every_term(left, right, length, roughness, zeros):
    rng = np.random.default_rng(length)
    left, right = (rough_series(rng, (*shape, length), roughness, zeros) for shape in (left, right))
    left.flags.writeable = right.flags.writeable = False
    product = power_series.convolve(left, right)
    np.testing.assert_allclose(product, plain_product(left, right), 1e-13, 1e-11)
    if product.size:
        np.testing.assert_allclose(power_series.log_sum(product), plain_sum(product), 1e-14, 1e-13)
    behind = [plain_sum(left[..., m:] + right[..., : length - m]) for m in range(min(length, 3))]
    found = np.moveaxis(power_series.correlate(left, right)[..., :3], -1, 0)
    np.testing.assert_allclose(found, behind, 1e-13, 1e-11)


@pytest.mark.parametrize("count", [0, 1, 2, 3, 6, 7])
def test_products_with_and_without_each_factor(count):
    factors = rough_series(np.random.default_rng(count), (count, 2, 4), 50, 0.1)
    one = np.tile(power_series.unit(4), (2, 1))
    np.testing.assert_allclose(power_series.product(factors), reduce(plain_product, factors, one))
    without = power_series.products_without_each(factors)
    assert without.shape == factors.shape
    for i, found in enumerate(without):
        np.testing.assert_allclose(found, reduce(plain_product, np.delete(factors, i, 0), one))


def test_poisson_series_multiply_by_adding_their_means():
    means, n = np.append(0, np.geomspace(1e-30, 1e3, 100)), np.arange(301)
    found = power_series.product(power_series.poisson_series(means, 301))
    np.testing.assert_allclose(found, n * np.log(means.sum()) - gammaln(n + 1), 1e-13, 1e-11)


def test_division_undoes_a_product():
    left, right = np.random.default_rng(0).normal(size=(2, 3, 6))
    product = np.exp(plain_product(left, right))
    np.testing.assert_allclose(power_series.divide(product, np.exp(right)), np.exp(left), 1e-9)
