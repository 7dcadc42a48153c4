"""A long queue for shared crews takes several groups down at once. That downtime counts once."""

from functools import reduce

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.methods.decomposition import station
from koon.methods.decomposition.product_form import Group, ProductForm


def shared_share(form: ProductForm) -> float:
    """The share of the groups' summed downtime that coincides, beyond what chance would bring.

    The number of jobs at the station comes from its chain, and the product form divides them
    among the groups.
    """
    busy, crews = form.queueing, form.model.crews
    if not (crews and len(busy) > 1 and (jobs := station.pooled([g.jobs for g in busy], crews))):
        return 0.0
    chances = power_series.probabilities(station.log_weights(jobs, None, crews)[0])
    ups, downs = np.swapaxes([_by_jobs(group, len(chances)) for group in busy], 0, 1)
    wholes = np.logaddexp(ups, downs)
    each = power_series.convolve(downs, power_series.products_without_each(wholes))
    none, some = ups[0], downs[0]  # of the groups so far, are down
    for up, down, either in zip(ups[1:], downs[1:], wholes[1:], strict=True):
        some = np.logaddexp(power_series.convolve(some, either), power_series.convolve(none, down))
        none = power_series.convolve(none, up)
    whole = np.logaddexp(none, some)
    possible = whole > -np.inf
    given_jobs = np.vstack([each, some])[:, possible] - whole[possible]
    *alone, any_down = np.exp(given_jobs) @ chances[possible]
    by_chance = reduce(lambda so_far, down: so_far + (1 - so_far) * down, alone)
    return float((by_chance - any_down) / (sum(alone) or 1))


def _by_jobs(group: Group, length: int) -> Floats:
    """[up | down, jobs]: the weight of a group's states with so many jobs at the station."""
    size = len(group.loads)
    is_down = np.arange(size) > group.system.standbys
    weights = np.where([~is_down, is_down], group.log_c, -np.inf)
    own = power_series.correlate(weights, power_series.product(group.factors)) + group.unqueued
    return np.pad(own, ((0, 0), (0, max(length - size, 0))), constant_values=-np.inf)[:, :length]
