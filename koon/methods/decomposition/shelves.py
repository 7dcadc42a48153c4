"""The factor of the components that wait for one item, in closed form.

If fitting took no time, the orders of an item would be a birth–death chain. Those who wait are
served in turn, whatever their group, so the groups' numbers have a product form.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from koon import power_series
from koon.arrays import Floats

MOST_OTHERS = 40  # of other groups' components that wait for one item
LEAST_DEMAND = 0.02  # however regular the wear, this share of the demand goes on


class Customer(NamedTuple):
    """One group's demand. ``loads[w]`` is its effective load while w wait for this item."""

    rate: float
    loads: Floats


class Waiting(NamedTuple):
    log_factor: Floats
    short: float  # the share of demands that find no spare
    mean: float


def waiting(
    customers: Sequence[Customer], stock: float, lead_time: float, peakedness: float
) -> list[Waiting]:
    demand = sum(customer.rate * customer.loads[0] for customer in customers)
    if not demand * lead_time or stock == np.inf:
        return [Waiting(power_series.unit(len(c.loads)), 0.0, 0.0) for c in customers]
    level, pipeline = int(stock), demand * lead_time
    # The demand with s orders under way is base + slope·s. Wear makes the slope negative.
    slope, base = (1 - 1 / peakedness) / pipeline, 1.0
    orders = np.arange(level + 1)
    for _ in range(8 if slope and level else 1):
        speed = np.maximum(base + slope * orders, LEAST_DEMAND)
        steps = np.log(speed[:-1] * pipeline / orders[1:])
        shelf = np.append(0, np.cumsum(steps))
        own = [_unshared(c, speed[-1] * lead_time) for c in customers]
        weights = [_by_own_number(g, own, shelf) for g in range(len(own))]
        totals = [power_series.log_sum(w + series) for w, series in zip(weights, own, strict=True)]
        stocked = np.exp(shelf[:-1] - totals[0])
        base += (missing := 1 - stocked @ speed[:-1] - (1 - stocked.sum()) * speed[-1])
        if abs(missing) < 3e-4:
            break
    results = []
    for customer, weight, series, total in zip(customers, weights, own, totals, strict=True):
        p = np.exp(weight + series - total)
        factor = weight + series - power_series.log_load_product(customer.loads)
        filled = customer.loads[0] * (stocked @ speed[:-1])
        late = speed[-1] * max(p @ customer.loads - customer.loads[0] * stocked.sum(), 0)
        short = late / (late + filled) if late else 0.0
        results.append(Waiting(factor - factor[0], short, float(p @ np.arange(len(p)))))
    return results


def _unshared(customer: Customer, time: float) -> Floats:
    """The weight of w waiting, if each had a delivery of its own."""
    poisson = power_series.poisson_series(max(customer.rate * time, 1e-300), len(customer.loads))
    return poisson + power_series.log_load_product(customer.loads)


def _summed_over_others(by_total: Floats, others: Floats) -> Floats:
    result = np.empty(len(by_total) - len(others) + 1)
    for own in range(len(result)):
        result[own] = power_series.log_sum(by_total[own : own + len(others)] + others)
    return result


def _by_own_number(group: int, own: list[Floats], shelf: Floats) -> Floats:
    """What the shelf and the other groups multiply this group's unshared weights by."""
    level, size = len(shelf) - 1, len(own[group])
    length = min(sum(len(series) - 1 for series in own) - size + 2, MOST_OTHERS)
    others = power_series.unit(length)
    for series in own[:group] + own[group + 1 :]:
        padded = np.full(length, -np.inf)
        padded[: len(series)] = series[:length]
        others = power_series.convolve(others, padded)
    total = np.arange(size + length - 1)
    # With t waiting, S + t orders are under way, and not just t.
    speeding = shelf[-1] + gammaln(level + 1) + gammaln(total + 1) - gammaln(level + total + 1)
    weight = _summed_over_others(speeding, others)
    if level:
        weight[0] = np.logaddexp(weight[0], power_series.log_sum(shelf[:-1]))
    return weight
