"""The general model by its whole chain."""

import numpy as np

from koon.arrays import Floats
from koon.markov.exploration import Explored, explore
from koon.markov.rule import Rule
from koon.markov.size import can_wait
from koon.markov.solvers.stationary import ACCURACY, stationary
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
        failed = np.bincount(chain.down[:, g], p, group.installed + 1).astype(float)
        own = rule.slots_in[g]
        demands = _demands(rule, g, failed)[own]
        filled = (demands - late[own]) * [stock[rule.slots[slot].item] > 0 for slot in own]
        frequency = chain.flow_into(p, chain.group_is_down[:, g])
        found.append(Findings(failed, frequency, demands, filled, waiting[own], blame[own]))
    whole = float(p @ chain.is_down), chain.flow_into(p, chain.is_down)
    common = {"method": "exact", "states": len(p), "error": ACCURACY}
    return summarise_groups(model, stock, found, whole, **common)


def _demands(rule: Rule, group: int, failed: Floats) -> Floats:
    """The rate at which each slot asks for a spare, given the chance of each number down."""
    demands = [0.0] * len(rule.slots)
    for down, chance in enumerate(failed.tolist()):
        for struck, rate in rule.failures(group, down):
            for slot in struck:
                demands[slot] += chance * rate
    return np.array(demands)


def _by_slot(chain: Explored, p: Floats) -> Floats:
    """The mean number that wait for a spare, the rate at which they get one, and the blame."""
    rule = chain.rule
    waiting, late, blame = ([0.0] * len(rule.slots) for _ in range(3))
    shares = (p[:, None] * chain.group_is_down / np.maximum(chain.down, 1)).T
    for place, states, which in zip(rule.places, chain.local_states, chain.which, strict=True):
        outages = [np.bincount(which, share, len(states)).tolist() for share in shares]
        for number, local in enumerate(states):
            for slot in place.held(local):
                blame[slot] += outages[rule.slots[slot].group][number]
    for shelf, states, which in zip(rule.shelves, chain.local_states, chain.which, strict=False):
        for local, chance in zip(states, np.bincount(which, p, len(states)).tolist(), strict=True):
            for slot in shelf.held(local):
                waiting[slot] += chance
            for _, served, rate in shelf.moves(local):
                for slot in served:
                    late[slot] += chance * rate
    return np.array([waiting, late, blame])
