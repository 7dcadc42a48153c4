"""Independent truths: written from the model's description, sharing no code with the solvers."""

import math
import random
from itertools import product

import numpy as np

import koon


def load(system, down):
    roles = [1] * (system.required + system.hot) + [system.warm_factor] * system.warm
    return sum(roles[: system.installed - down])


def moves(system, stock, state):
    """A state holds (waiting, fitting, orders) for each part; a time of 0 is passed at once."""
    down = sum(waiting + fitting for waiting, fitting, _ in state)
    for i, (part, (waiting, fitting, orders)) in enumerate(zip(system.parts, state, strict=True)):
        starts = int(part.replacement_time > 0)
        options = []
        if part.lead_time == 0 or stock[i] == math.inf:
            failed = (0, fitting + starts, 0)
        elif orders < stock[i]:
            failed = (0, fitting + starts, orders + 1)
        else:
            failed = (waiting + 1, fitting, orders + 1)
        options.append((failed, load(system, down) * part.failure_rate))
        if orders:
            served = int(waiting > 0)
            arrived = (waiting - served, fitting + served * starts, orders - 1)
            options.append((arrived, orders / part.lead_time))
        if fitting:
            options.append(((waiting, fitting - 1, orders), fitting / part.replacement_time))
        for new, rate in options:
            if rate and new != state[i]:
                yield (*state[:i], new, *state[i + 1 :]), rate


def explore(system, stock):
    """(states, dense matrix of rates, components down), by search from the all-new state."""
    states = [((0, 0, 0),) * len(stock)]
    number, found = {states[0]: 0}, []
    for state in states:
        for new, rate in moves(system, stock, state):
            if new not in number:
                number[new] = len(states)
                states.append(new)
            found.append((number[state], number[new], rate))
    rates = np.zeros((len(states), len(states)))
    for i, j, rate in found:
        rates[i, j] += rate
    return states, rates, np.array([sum(w + f for w, f, _ in state) for state in states])


def stationary(rates):
    """Dense elimination without subtraction, so that tiny probabilities are right too."""
    a = rates.copy()
    for k in range(len(a) - 1, 0, -1):
        a[:k, k] /= a[k, :k].sum()
        a[:k, :k] += np.outer(a[:k, k], a[k, :k])
    p = np.ones(len(a))
    for k in range(1, len(a)):
        p[k] = p[:k] @ a[:k, k]
    return p / p.sum()


def odd_system(seed, most_states=500, decades=1.0):
    """A small system in which zeros, unlimited stock and k = N are common."""
    rng = random.Random(seed)

    def value(typical, zero):
        return 0 if rng.random() < zero else typical * 10 ** rng.uniform(-decades, decades)

    while True:
        parts = [
            koon.Part(
                f"p{i}", value(1, 0.07), value(0.03, 0.2), value(0.2, 0.15), rng.randint(1, 40)
            )
            for i in range(rng.randint(1, 4))
        ]
        installed = rng.randint(1, 5)
        modes = rng.randint(0, 2), rng.randint(0, 2), rng.choice([0, 0.3, 1])
        system = koon.System(parts, installed, rng.randint(1, installed), *modes)
        stock = [rng.choice([0, 1, 1, 2, 3, math.inf]) for _ in parts]
        if koon.count_states(system, stock) <= most_states:
            return system, stock


def every_plan(system, most):
    stocks = product(range(most + 1), repeat=len(system.parts))
    return [koon.evaluate(system, stock, "approximate") for stock in stocks]
