"""The general model by its whole chain."""

from collections import Counter

import numpy as np

from koon.arrays import Floats
from koon.markov.exploration import Explored, explore
from koon.markov.paper.stationary import ACCURACY
from koon.markov.size import can_wait
from koon.markov.solvers.stationary import stationary
from koon.model.evaluation import Evaluation
from koon.model.plant import Model
from koon.model.slots import pools_of, slots_of
from koon.model.summary import Findings, summarise_groups
from koon.model.system import Stock


def stiffness(model: Model, stock: Stock) -> float:
    """How many failures fit in the longest repair, with any queue for a crew."""
    crews = pools_of(model)
    slowest = max(
        part.lead_time * can_wait(part, stock[item])
        + part.replacement_time
        * (part.failure_rate + part.start_failure > 0)
        * max(model.members[group].installed / crews[pool], 1)
        for part, group, item, pool in slots_of(model)
    )
    return 1 + model.most_failures * slowest


def solve_exactly(
    model: Model, stock: Stock, max_states: int, progress: bool = False
) -> Evaluation:
    chain = explore(model, stock, max_states, "use method='refined', or simulation", progress)
    p = stationary(chain.rates, stiffness(model, stock), ACCURACY, progress)
    waiting, late, blame = _by_slot(chain, p)
    rule, found = chain.rule, []
    for g, group in enumerate(rule.groups):
        failed = np.bincount(chain.down[:, g], p, group.installed + 1)
        demands = np.zeros(len(rule.slots))
        for down, chance in enumerate(failed):
            for struck, rate in rule.failures(g, down):
                np.add.at(demands, list(struck), chance * rate)
        filled = (demands - late) * [stock[slot.item] > 0 for slot in rule.slots]
        own = [slot.group == g for slot in rule.slots]
        frequency = chain.flow_into(p, chain.group_is_down[:, g])
        found.append(
            Findings(failed, frequency, *(x[own] for x in (demands, filled, waiting, blame)))
        )
    whole = float(p @ chain.is_down), chain.flow_into(p, chain.is_down)
    common = {"method": "exact", "states": len(p), "error": ACCURACY}
    return summarise_groups(model, stock, found, whole, **common)


def _by_slot(chain: Explored, p: Floats) -> Floats:
    """The mean number that wait for a spare, the rate at which they get one, and the blame."""
    rule = chain.rule
    sums = np.zeros((3, len(rule.slots)))
    shares = p[:, None] * chain.group_is_down / np.maximum(chain.down, 1)
    for position in range(len(rule.start)):
        values, which = chain.distinct(position)
        chances = np.bincount(which, p)
        outages = np.array([np.bincount(which, column) for column in shares.T])
        for v, (first, second) in enumerate(values):
            is_shelf = position < len(rule.stock)
            members: tuple[int, ...] = second if is_shelf else first + second
            for slot, count in Counter(members).items():
                sums[0, slot] += count * chances[v] * is_shelf
                sums[2, slot] += count * outages[rule.slots[slot].group, v]
            if is_shelf and second:
                sums[1, second[0]] += chances[v] * first * rule.delivery[position]
    return sums
