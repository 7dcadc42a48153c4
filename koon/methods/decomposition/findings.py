"""What the product form says of one group, once its clusters and shocks are added."""

import math

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.methods.decomposition import shocks
from koon.methods.decomposition.product_form import Group, ProductForm
from koon.model.summary import Findings


def outages(form: ProductForm, group: Group) -> tuple[Floats, Floats]:
    """P(n), and each part's share of the group's downtime."""
    edge, separate = group.system.standbys + 1, group.separate
    failed = group.probabilities(group.clustered(separate))
    blame = _blame(group, separate) * failed[edge:].sum()
    if (struck := np.flatnonzero(group.shocks)).size:
        changes = form.shocked(group, struck, form.levels[group.slots[struck]])
        failed = _add_shocks(failed, changes)
        blame[struck] += np.maximum(changes[:, 0, edge:] - changes[:, 1, edge:], 0).sum(axis=1)
    return failed, blame / (blame.sum() or 1)


def findings(form: ProductForm, group: Group, failed: Floats, shares: Floats) -> Findings:
    """All that follows from P(n)."""
    system, running = group.system, failed * group.loads
    demands = group.rates * running.sum() + group.extra * running[: system.cold].sum()
    filled = demands * (1 - group.short) * (form.levels[group.slots] > 0)
    blame = shares * failed[system.standbys + 1 :].sum()
    return Findings(failed, _frequency(group, failed), demands, filled, group.waiting, blame)


def log_odds(group: Group, failed: Floats) -> float:
    """Of being down. They stay finite, so that two groups that are never down do not differ."""
    edge = group.system.standbys + 1
    down, up = np.maximum([failed[edge:].sum(), failed[:edge].sum()], np.finfo(float).tiny)
    return math.log(down) - math.log(up)


def _add_shocks(failed: Floats, changes: Floats) -> Floats:
    """``changes`` is [part, with | without, n]. Gains add up, and losses are proportions."""
    with_shocks, without = changes[:, 0], changes[:, 1]
    lower = with_shocks < without
    kept = np.divide(with_shocks, without, out=np.ones_like(without), where=lower).prod(axis=0)
    result = failed * kept + np.maximum(with_shocks - without, 0).sum(axis=0)
    return result / result.sum()


def _blame(group: Group, total: Floats) -> Floats:
    """Each part's share of the components that are down in an outage."""
    edge, factors = group.system.standbys + 1, np.vstack([group.factors, group.fitting])
    down = np.arange(len(total), dtype=float)
    outage = power_series.log_sum((group.log_c + total)[edge:])
    if outage == -math.inf:
        return np.zeros(len(group.items))
    shares = []
    for own, others in zip(factors, power_series.products_without_each(factors), strict=True):
        joint = power_series.convolve(own + power_series.log_of(down), others) + group.log_c
        shares.append(np.exp(joint[edge:] - outage) @ (1 / down[edge:]))
    work = group.demand * group.times
    return shares[:-1] + shares[-1] * work / (work.sum() or 1)


def _frequency(group: Group, failed: Floats) -> float:
    """The flow from the levels at which the group is up to those at which it is down."""
    system, edge = group.system, group.system.standbys
    betas = np.array([part.common_cause for part in system.parts])
    lasting = np.where((group.times > 0) | (group.crews < math.inf), 1, group.short) * group.rates
    risk = sum(part.start_failure for part in system.parts) * (system.cold == edge)
    flow = 0.0
    for n in range(edge + 1):
        flow += failed[n] * group.loads[n] * (lasting @ (1 - betas)) * risk ** (edge - n)
        for count, chance in shocks.victims(system, n).items() if betas.any() else ():
            flow += failed[n] * (lasting @ betas) * chance * (n + count > edge)
    return float(flow)
