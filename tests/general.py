"""Small plants with every feature of the general model but wear, and with awkward values."""

import math
import random

import koon
from koon.markov.exploration import explore


def odd_plant(seed, most_states=4000):
    rng = random.Random(seed)

    def value(typical, zero):
        return 0 if rng.random() < zero else typical * 10 ** rng.uniform(-0.5, 0.5)

    while True:
        leads = [value(0.2, 0.15) for _ in range(3)]
        groups, shared_crews = {}, rng.choice([None, 1, 2])
        for name in "ab"[: rng.randint(1, 2)]:
            parts = [
                koon.Part(
                    f"p{i}",
                    value(0.7, 0.05),
                    value(0.08, 0.2),
                    leads[i],
                    price=1 + 2 * i,
                    quantity=rng.choice([1, 1, 2]),
                    common_cause=rng.choice([0, 0, 0.2, 1]),
                    start_failure=rng.choice([0, 0.1, 0.3]),
                )
                for i in rng.sample(range(3), rng.randint(1, 2))
            ]
            installed, crews = rng.randint(1, 4), None if shared_crews else rng.choice([None, 1, 2])
            modes = rng.choice([0, 0, 1]), rng.choice([0, 0, 1, 2]), rng.choice([0, 0.3, 1])
            groups[name] = koon.System(
                parts, installed, rng.randint(1, installed), *modes, 9, crews
            )
        model = koon.Plant(groups, shared_crews)
        if len(groups) == 1:
            model = groups["a"].replace(crews=shared_crews or groups["a"].crews or 3)
        stock = tuple(rng.choice([0, 1, 1, 2, math.inf]) for _ in model.parts)
        try:
            explore(model, stock, most_states, "")
            return model, stock
        except koon.TooLargeError:
            continue
