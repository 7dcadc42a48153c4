"""A long queue for shared crews takes several groups down at once. That downtime counts once."""

import math

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.methods.decomposition import station
from koon.methods.decomposition.product_form import Group, ProductForm
from koon.methods.refined.effective_load import effective_loads


def shared_share(form: ProductForm) -> float:
    """The share of the groups' summed downtime that coincides, beyond what chance would bring.

    The number of jobs at the station comes from its chain, and the product form divides them
    among the groups.
    """
    busy = [group for group in form.groups if group.demand.any() and group.crews < math.inf]
    crews = form.model.crews
    if not (crews and len(busy) > 1 and (jobs := station.pooled(list(map(_jobs, busy)), crews))):
        return 0.0
    chances = power_series.probabilities(station.log_weights(jobs, None, crews)[0])
    series = np.array([_by_jobs(group, len(chances)) for group in busy])
    downs, wholes = series[:, 1], np.logaddexp(series[:, 0], series[:, 1])
    each = power_series.convolve(downs, power_series.products_without_each(wholes))
    whole = power_series.product(wholes)
    possible = whole > -np.inf
    given_jobs = np.vstack([each, _beyond_the_first(series)])[:, possible] - whole[possible]
    *alone, together = np.exp(given_jobs) @ chances[possible]
    any_down = by_chance = 0.0
    for down in alone:
        by_chance, any_down = by_chance + any_down * down, any_down + (1 - any_down) * down
    return float((together - by_chance) / (sum(alone) or 1))


def _beyond_the_first(series: Floats) -> Floats:
    """The weight of all states, each counted once for every group that is down but the first."""
    convolve, (none, some) = power_series.convolve, series[0]
    further = np.full(len(none), -np.inf)
    for up, down in series[1:]:
        either = np.logaddexp(up, down)
        further = np.logaddexp(convolve(further, either), convolve(some, down))
        none, some = convolve(none, up), np.logaddexp(convolve(some, either), convolve(none, down))
    return further


def _jobs(group: Group) -> station.Jobs:
    loads = effective_loads(group.loads, power_series.product(group.factors))
    return station.Jobs(loads * group.demand.sum(), group.times, group.demand)


def _by_jobs(group: Group, length: int) -> Floats:
    """[up | down, jobs]: the weight of a group's states with so many jobs at the station."""
    size = len(group.loads)
    is_down = np.arange(size) > group.system.standbys
    weights = np.where([~is_down, is_down], group.log_c, -np.inf)
    own = power_series.correlate(weights, power_series.product(group.factors))
    own += power_series.poisson_series(group.demand @ group.times, size)
    return np.pad(own, ((0, 0), (0, max(length - size, 0))), constant_values=-np.inf)[:, :length]
