"""The fast method for the general model: a product form, with clusters and shocks added."""

import math
from dataclasses import replace

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.methods.decomposition import shocks
from koon.methods.decomposition.product_form import Group, ProductForm
from koon.methods.refined.solve import refine as refine_papers_model
from koon.model.evaluation import Evaluation
from koon.model.features import Feature
from koon.model.plant import Model
from koon.model.summary import Findings, summarise_groups
from koon.model.system import Stock, System

PAIR_BUDGET = 200_000


def refine(model: Model, stock: Stock) -> Evaluation:
    form = ProductForm(model, stock)
    found, doubts = zip(*(_group(form, group) for group in form.groups), strict=True)
    downs = np.array(
        [sum(f.failed[g.standbys + 1 :]) for f, g in zip(found, model.members, strict=True)]
    )
    error = float(downs @ doubts / downs.sum()) if downs.any() else 0.0
    # Groups that share something are down together more often than independent ones would be.
    if len(downs) > 1 and downs.any():
        others = 1 - downs.max() / downs.sum()
        error += others * (
            0.01 + min(downs.sum(), 0.3) + 0.25 * _crowding(form) * bool(model.crews)
        )
    return summarise_groups(model, stock, found, None, method="refined", states=None, error=error)


def _crowding(form: ProductForm) -> float:
    """The share of the groups' downtime that they owe to the queue for a crew."""
    with_queue = without = 0.0
    for group in form.groups:
        edge, waits = group.system.standbys + 1, power_series.product(group.factors)
        ample = power_series.poisson_series(float(group.demand @ group.times), len(waits))
        with_queue += group.probabilities(group.separate)[edge:].sum()
        without += group.probabilities(power_series.convolve(waits, ample))[edge:].sum()
    return max(1 - without / with_queue, 0.0) if with_queue else 0.0


def _group(form: ProductForm, group: Group) -> tuple[Findings, float]:
    system, edge = group.system, group.system.standbys + 1
    levels = tuple(form.stock[item] for item in group.items)
    separate = group.separate
    apart = group.probabilities(separate)
    failed = clustered = group.probabilities(group.clustered(separate))
    rough, sharp = _in_the_papers_model(system, levels)
    base = clustered[edge:].sum()
    if rough > 0 and 0 < base < 1:
        # What the closed forms miss in the paper's model, they are taken to miss here too.
        wanted = base + (sharp / rough - 1) * min(rough, base)
        wanted = min(wanted, (1 + base) / 2)
        failed = np.append(failed[:edge] * (1 - wanted) / (1 - base), failed[edge:] * wanted / base)

    blame = _blame(group, separate) * failed[edge:].sum()
    before = failed[edge:].sum()
    struck = [i for i, part in enumerate(system.parts) if part.common_cause * part.failure_rate]
    if struck:
        changes = form.shocked(group, np.array(struck), np.array(levels, float)[struck])
        failed = add_shocks(failed, changes)
        blame[struck] += np.maximum(changes[:, 0, edge:] - changes[:, 1, edge:], 0).sum(axis=1)
    down = failed[edge:].sum()
    doubt = _doubt(group, rough, sharp, apart[edge:].sum(), base, before, down)

    demands = (
        group.rates * (failed @ group.loads)
        + group.extra * (failed * group.loads)[: system.cold].sum()
    )
    filled = demands * (1 - group.short) * (np.array(levels) > 0)
    blame *= down / blame.sum() if blame.any() else 0
    return Findings(failed, _frequency(group, failed), demands, filled, group.waiting, blame), doubt


def _doubt(group: Group, *stages: float) -> float:
    """A likely limit for the relative error, from how far each stage moved the unavailability.

    The factors were set on random plants with the seeds 1 and 2016. The benchmarks use another.
    """
    rough, sharp, apart, clustered, unshocked, final = np.log(np.maximum(stages, 1e-300))
    features, moved = group.system.features, abs(apart - rough) + abs(clustered - apart)
    doubt = (
        0.012 + 0.3 * abs(sharp - rough) + (0.25 if group.rough_station else 0.012) * min(moved, 4)
    )
    doubt += 0.01 * (group.crews < math.inf)
    of_wear = 0.0
    if Feature.WEAR in features:
        of_wear = 0.05 + 0.22 * abs(apart - rough) + 0.4 * abs(clustered - apart)
        of_wear += 0.5 * max(abs(clustered - rough) - 0.5, 0)  # strong effects are the harder ones
        of_wear = math.expm1(min(of_wear * (1 + 3 * _few_lives(group)), 5))
    doubt += of_wear

    if group.extra.any():
        risk = group.extra.sum() / group.demand.sum()
        doubt += 0.015 + risk + 0.15 * abs(clustered - apart) + 0.05 * (group.crews < math.inf)
    from_shocks = max(-math.expm1(unshocked - final), 0.0)
    company = len(features) > 1 or group.crews < math.inf
    of_shocks = 0.02 + 0.06 * company + 0.08 * (group.system.installed > shocks.MOST_FOLLOWED)
    if group.crews < math.inf:  # other jobs queue behind a shock's, which the method does not see
        of_shocks += 0.5 * max(part.common_cause for part in group.system.parts) ** 2
    if group.system.cold >= group.system.required:
        of_shocks += of_wear  # they ride out a shock, unless one fails, and that depends on its age
    return float((1 - from_shocks) * doubt + from_shocks * (of_shocks + math.exp(final)))


def _few_lives(group: Group) -> float:
    """Near 1 if one wearing part in one running component brings all the downtime.

    The method pools many lives into one stream, and so it is at its worst there.
    """
    down = group.waiting + group.demand * group.times * group.loads[0]
    wearing = down * [part.lifetime is not None for part in group.system.parts]
    return float(((wearing / (down.sum() or 1)) ** 2).sum() ** 2 / group.loads[0] ** 0.5)


def add_shocks(failed: Floats, changes: Floats) -> Floats:
    """``changes`` is [part, with | without, n]. Gains add up, and losses are proportions."""
    with_shocks, without = changes[:, 0], np.maximum(changes[:, 1], 1e-300)
    kept = np.minimum(with_shocks / without, 1).prod(axis=0)
    result = failed * kept + np.maximum(with_shocks - without, 0).sum(axis=0)
    return result / result.sum()


def _in_the_papers_model(system: System, stock: Stock) -> tuple[float, float]:
    """The group's unavailability without its features, by the closed forms and by pairs."""
    parts = [replace(p, common_cause=0, start_failure=0, lifetime=None) for p in system.parts]
    plain = system.replace(parts=parts, crews=None)
    (group,) = ProductForm(plain, stock).groups
    sharp = refine_papers_model(plain, stock, budget=PAIR_BUDGET, largest_group=2).failed
    edge = system.standbys + 1
    return group.probabilities(group.separate)[edge:].sum(), sharp[edge:].sum()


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
