"""The factor of the components that wait for one item, in closed form.

If fitting took no time, the orders of an item would be a birth–death chain. Those who wait are
served in turn, whatever their group, so the groups' numbers have a product form.
"""

from typing import NamedTuple

import numpy as np

from koon import power_series
from koon.arrays import Floats, Ints
from koon.errors import ConvergenceError

MOST_OTHERS = 40  # of other groups' components that wait for one item; more add only work
LEAST_SPEED = 0.02  # however regular the wear, this share of the demand goes on
DEMAND_TOLERANCE = 1e-4  # far below the error of giving uneven demand a straight line
MOST_SECANTS = 50  # a handful are the rule
MOST_TERMS = 200_000  # in one batch, so that one high level does not widen every entry's row


class Shelves(NamedTuple):
    """For each entry, a shelf as one of the groups that use it sees it."""

    pipeline: Floats  # the mean of the orders under way, if nobody waited
    peakedness: Floats  # their variance over that mean
    share: Floats  # of the shelf's demand, that comes from one running component of this group
    loads: Floats  # [entry, w]: the group's effective load while w of its components wait
    others: Floats  # [entry, j]: the log weight of j waiting in other groups, at a pipeline of 1

    def take(self, entries: Ints) -> "Shelves":
        return Shelves(*(column[entries] for column in self))


class Waiting(NamedTuple):
    log_factor: Floats  # [entry, w]
    short: Floats  # the share of demands that find no spare
    mean: Floats


def users_of(items: Ints) -> Ints:
    """[slot, user]: the slot itself, then the others on its shelf, and −1 to fill the row."""
    order, counts = np.argsort(items, kind="stable"), np.bincount(items)
    first, count = (np.cumsum(counts) - counts)[items, None], counts[items, None]
    user, place = np.arange(counts.max()), np.argsort(order)[:, None]
    return np.where(user < count, order[first + (place - first + user) % count], -1)


def shared(
    rates: Floats, peakedness: Floats, lead_times: Floats, loads: Floats, their_loads: Floats
) -> Shelves:
    """Shelves from the ``rates`` and the ``peakedness`` of their users, which are [entry, user].

    The first user has the ``loads``. ``their_loads`` is [entry, other user, w], filled with zeros.
    """
    demands = rates * np.concatenate([loads[:, :1], their_loads[:, :, 0]], axis=1)
    total = demands.sum(axis=1)
    divisor = np.where(total > 0, total, 1)
    shares, others = rates / divisor[:, None], np.ones((len(rates), 1))
    for user in range(1, rates.shape[1]):
        others = _with_user(others, shares[:, user, None] * their_loads[:, user - 1, :-1])
    mixed = 1 + (demands * (peakedness - 1)).sum(axis=1) / divisor
    return Shelves(total * lead_times, mixed, shares[:, 0], loads, power_series.log_of(others))


def _with_user(others: Floats, demands: Floats) -> Floats:
    """The weights of the number waiting, with one more group. Its demands are [entry, w]."""
    (rows,) = np.nonzero(demands[:, 0])
    term, length = others[rows], others.shape[1]
    result = np.zeros((len(others), length + demands.shape[1]))
    result[:, :length] = others
    for w, demand in enumerate(demands[rows].T, 1):
        term *= demand[:, None] / w
        result[rows, w : w + length] += term
    return result[:, : min(np.count_nonzero(result.any(axis=0)), MOST_OTHERS)]


def waiting(shelves: Shelves, levels: Floats) -> Waiting:
    """What each entry's shelf would do with this stock."""
    count, length = shelves.loads.shape
    found = Waiting(np.full((count, length), -np.inf), np.zeros(count), np.zeros(count))
    found.log_factor[:, 0] = 0
    (waits,) = np.nonzero((shelves.pipeline > 0) & (levels < np.inf))
    for entries in _batches(waits, levels + length * shelves.others.shape[1]):
        solved = _at_true_demand(shelves.take(entries), levels[entries].astype(np.intp))
        for column, values in zip(found, solved, strict=True):
            column[entries] = values
    return found


def _batches(entries: Ints, terms: Floats) -> list[Ints]:
    if len(entries) <= 1 or len(entries) * terms[entries].max() <= MOST_TERMS:
        return [entries] if len(entries) else []
    low, high = np.array_split(entries[np.argsort(terms[entries])], 2)
    return _batches(low, terms) + _batches(high, terms)


def _at_true_demand(shelves: Shelves, levels: Ints) -> Waiting:
    """Find the base speed that makes the mean speed 1, by secants between their logarithms.

    It lies between 1, which is right with no stock, and 1/peakedness, with ample stock.
    """
    ample = -np.log(shelves.peakedness)
    base, gain = ample * np.minimum(levels / shelves.pipeline, 1), np.ones(len(levels))
    found, excess = _solve(shelves, levels, np.exp(base))
    for _ in range(MOST_SECANTS):
        (at,) = np.nonzero(np.abs(excess) > DEMAND_TOLERANCE)
        if not len(at):
            return found
        step = -excess[at] / gain[at]
        base[at] += step
        solved, left = _solve(shelves.take(at), levels[at], np.exp(base[at]))
        gain[at], excess[at] = (left - excess[at]) / step, left
        for column, values in zip(found, solved, strict=True):
            column[at] = values
    raise ConvergenceError("the demand on a shelf did not settle; use simulation")


def _solve(shelves: Shelves, levels: Ints, base: Floats) -> tuple[Waiting, Floats]:
    """Also gives the logarithm of the demand's mean speed."""
    pipeline, loads, length = shelves.pipeline, shelves.loads, shelves.loads.shape[1]
    rows, orders = np.arange(len(levels)), np.arange(levels.max() + 1)
    # With s orders under way, demand has the speed base + slope·s. Wear makes the slope negative.
    slope = (1 - 1 / shelves.peakedness) / pipeline
    speed = np.maximum(base[:, None] + slope[:, None] * orders, LEAST_SPEED)
    when_empty = speed[rows, levels]
    shelf = power_series.poisson_series(pipeline, len(orders))
    shelf += power_series.log_load_product(speed)
    shelf = np.where(orders < levels[:, None], shelf - shelf[rows, levels, None], -np.inf)

    factor = _while_empty(shelves, levels, when_empty * pipeline)
    factor[:, 0] = np.logaddexp(factor[:, 0], power_series.log_sum(shelf))
    weights = factor + power_series.log_load_product(loads)
    total = power_series.log_sum(weights)[:, None]
    p, stocked = np.exp(weights - total), np.exp(shelf - total)
    in_stock, filled = stocked.sum(axis=1), (stocked * speed).sum(axis=1)
    late = when_empty * np.maximum((p * loads).sum(axis=1) / loads[:, 0] - in_stock, 0)
    short = late / np.where(late > 0, late + filled, 1)
    mean_speed = filled + (1 - in_stock) * when_empty
    return Waiting(factor - factor[:, :1], short, p @ np.arange(length)), np.log(mean_speed)


def _while_empty(shelves: Shelves, levels: Ints, pipeline: Floats) -> Floats:
    """[entry, w]: the factor of an empty shelf for which w of our components wait."""
    own, others = shelves.loads.shape[1], shelves.others.shape[1]
    total = np.arange(1, own + others)
    # With t waiting in all, S + t orders are under way, and not just t.
    by_total = power_series.log_load_product(pipeline[:, None] * total / (levels[:, None] + total))
    terms = by_total[:, np.arange(own)[:, None] + np.arange(others)] + shelves.others[:, None]
    ours = power_series.poisson_series(np.maximum(shelves.share, 1e-300), own)
    return ours + power_series.log_sum(terms)
