"""Small random plants with chosen features, and every plan for them by the exact chain."""

import random
from itertools import product

import koon

MARKOV = ("crews", "groups", "common causes", "failed starts")
FEATURE_SETS = [(), *((name,) for name in MARKOV), MARKOV[::2], MARKOV[1::2], MARKOV]
LIVES = koon.Distribution.weibull(3), koon.Distribution("gamma", 2)


def small_plant(seed, features, parts=2):
    """Machines cost about as much as a few spares, so that every number in a plan is in doubt."""
    rng = random.Random(f"{seed}{features}")

    def about(typical, decades=0.5):
        return typical * 10 ** rng.uniform(-decades, decades)

    shelves = [(f"p{i}", about(0.15), round(about(300, 0.8))) for i in range(parts)]
    groups = {}
    for name in "ab"[: 1 + ("groups" in features)]:
        own = [
            koon.Part(
                part,
                about(0.4),
                about(0.01),
                lead_time,
                price,
                common_cause=rng.choice([0.03, 0.2]) if "common causes" in features else 0,
                start_failure=rng.choice([0.01, 0.1]) if "failed starts" in features else 0,
                lifetime=rng.choice(LIVES) if "wear" in features else None,
            )
            for part, lead_time, price in (shelves if name == "a" else shelves[:1])
        ]
        required = 1 if "groups" in features else rng.randint(1, 3)
        hot = rng.choice([0, 0, 1]) if "failed starts" not in features else 0
        groups[name] = koon.System(own, required, required, hot, component_price=round(about(900)))
    crews = 1 if "crews" in features else None
    return koon.Plant(groups, crews) if len(groups) > 1 else groups["a"].replace(crews=crews)


def every_plan(model, standbys=2, most=3, method="exact"):
    plans = []
    for more in product(range(standbys + 1), repeat=len(model.members)):
        if sum(more) <= standbys:
            pairs = zip(model.members, more, strict=True)
            sized = model.with_members([g.replace(installed=g.required + n) for g, n in pairs])
            stocks = product(range(most + 1), repeat=len(model.parts))
            plans += koon.sweep([(sized, stock) for stock in stocks], method)
    return plans
