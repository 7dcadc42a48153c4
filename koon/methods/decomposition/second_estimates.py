"""The error from what no sub-plant can show, in the log-odds of being down."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from koon import power_series
from koon.arrays import Floats
from koon.methods.decomposition.findings import log_odds
from koon.methods.decomposition.product_form import Group, ProductForm

# What each of the ``wear_measures`` costs in error. ``python -m benchmarks wear`` refits them.
WEAR_WEIGHTS = (0.65, 0.15)


def wear_measures(form: ProductForm, shares: Sequence[Floats]) -> Floats:
    """[group, 2]: how far wear moves the answer, and how much downtime hangs on a few lives.

    The method pools many lives into one stream, so it is at its worst where there are few.
    """
    model, measures = form.model, []
    groups = [g.replace(parts=[replace(p, lifetime=None) for p in g.parts]) for g in model.members]
    without_wear = ProductForm(model.with_members(groups), form.stock)
    for group, ageless, own in zip(form.groups, without_wear.groups, shares, strict=True):
        shelves, standbys = np.abs(np.diff(_stages(group) - _stages(ageless), prepend=0))
        spreads = np.array([p.lifetime.scv if p.lifetime else 1 for p in group.system.parts])
        unlike_exponential = np.abs(1 - spreads) / (1 + spreads)
        measures.append([shelves + standbys, own**2 @ np.sqrt(unlike_exponential)])
    return np.array(measures)


def _stages(group: Group) -> Floats:
    totals = group.separate, group.clustered(group.separate)
    return np.array([log_odds(group, group.probabilities(total)) for total in totals])


def of_unequal_jobs(form: ProductForm, group: Group) -> float:
    """Where the crews' queue is too large to follow, the method takes all jobs to be alike.

    By the Pollaczek–Khinchine formula, unequal ones make the queue longer by E[t²]/E[t]².
    """
    if not group.rough_station:
        return 0.0
    pool = form.groups if form.model.crews else [group]
    jobs = np.concatenate([other.demand * other.loads[0] for other in pool])
    times = np.concatenate([other.times for other in pool])
    ample = power_series.convolve(power_series.product(group.factors), group.unqueued)
    queueing, at_once = (log_odds(group, group.probabilities(x)) for x in (group.separate, ample))
    return float(abs(queueing - at_once) * (jobs @ times**2 * jobs.sum() / (jobs @ times) ** 2 - 1))
