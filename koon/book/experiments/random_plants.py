"""Seeded random plants with the features of the general model, for tests of accuracy and speed."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from koon.markov.estimate import estimated_states
from koon.methods.convolution import approximate
from koon.methods.decomposition.findings import log_odds, outages
from koon.methods.decomposition.product_form import ProductForm
from koon.model.distribution import Distribution
from koon.model.plant import Model, Plant
from koon.model.system import Part, Stock, System

FEATURES = ("crews", "groups", "common causes", "failed starts", "wear")
RARE = (1e-9, 1e-4)


def random_general(
    seed: int, number: int, features: Collection[str], groups: int = 0, parts: int = 0
) -> tuple[Model, Stock]:
    """Plant ``number`` of the family with this seed, with these of the FEATURES.

    Unless told, there are 2 or 3 groups if there are several, and 3 to 12 part types in each. A
    group needs 1 to 5 components, and has 1 to 3 standbys, cold more often than not. About half
    of its parts are shared, have shocks (β up to 0.15), fail to start (up to 8% in all) or wear
    (C² from 0.1 to 2). Rates are scaled so that a group, without its features, is down 0.05% to 5%
    of the time.
    """
    rng = np.random.default_rng([seed, number, *(FEATURES.index(name) for name in features)])

    def spread(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def new_part(name: str) -> Part:
        return Part(name, 1, spread(3e-4, 0.04), spread(0.02, 0.4), round(spread(100, 30_000)))

    several = "groups" in features
    common, made = [new_part(f"S{i + 1}") for i in range(parts or 12)], {}
    shelf: dict[str, int] = {}
    for g in range((groups or int(rng.integers(2, 4))) if several else 1):
        count, risk, own = parts or int(rng.integers(3, 13)), spread(0.003, 0.08), []
        for i in range(count):
            part = common[i] if several and i % 2 == 0 else new_part(f"G{g + 1}P{i + 1}")
            shelf.setdefault(part.name, int(rng.choice([0, 1, 1, 2, 2, 3])))
            has = {name: name in features and (i == 0 or rng.random() < 0.5) for name in FEATURES}
            life = Distribution(str(rng.choice(["weibull", "gamma", "lognormal"])), spread(0.1, 2))
            changes = {
                "common_cause": spread(0.01, 0.15) * has["common causes"],
                "start_failure": 2
                * risk
                * rng.random()
                / math.ceil(count / 2)
                * has["failed starts"],
            }
            part = replace(
                part, failure_rate=spread(0.2, 2), lifetime=life if has["wear"] else None
            )
            own.append(replace(part, **changes))  # type: ignore[arg-type]
        required, standbys = int(rng.integers(1, 6)), int(rng.integers(1, 4))
        warmed = int(rng.integers(0, standbys + ("failed starts" not in features))) * (
            rng.random() < 0.5
        )
        hot = int(rng.integers(0, warmed + 1))
        system = System(
            own, required + standbys, required, hot, warmed - hot, rng.uniform(0.2, 0.8)
        )
        scale = _scale_for(system, tuple(shelf[part.name] for part in own), spread(5e-4, 0.05))
        made[f"G{g + 1}"] = system.scaled(scale).replace(component_price=round(spread(5e4, 5e5)))
    crews = int(rng.choice([1, 1, 2, 3])) if "crews" in features else None
    model: Model = Plant(made, crews) if several else made["G1"].replace(crews=crews)
    return model, tuple(shelf[part.name] for part in model.parts)


def random_small(
    seed: int, number: int, features: Collection[str], down: tuple[float, float] = RARE
) -> tuple[Model, Stock]:
    """A plant like those, whose exact chain has about 10,000 to 60,000 states.

    It has 5 to 9 part types, or two groups of 3 to 5, and up to 2 spares of each. A group needs 1
    to 3 components. Rates are scaled so that the unavailability is about within ``down``.
    """
    rng = np.random.default_rng([seed, number, *(FEATURES.index(name) for name in features)])
    model, stock = next(
        (model, stock)
        for model, stock in _lightly_stocked(rng, features)
        if (model.crews or 0) < sum(group.installed for group in model.members)
        and 10_000 <= estimated_states(model, stock) <= 60_000
    )
    target = rng.uniform(*np.log(down))

    def miss(log_scale: float) -> float:
        form = ProductForm(model.scaled(math.exp(log_scale)), stock)
        return np.logaddexp.reduce([log_odds(g, outages(form, g)[0]) for g in form.groups]) - target

    # Rounded, so that a small change in the method leaves the plants as they are.
    return model.scaled(math.exp(round(brentq(miss, -20, 6, xtol=0.02), 1))), stock


def _lightly_stocked(
    rng: np.random.Generator, features: Collection[str]
) -> Iterator[tuple[Model, Stock]]:
    while True:
        parts = int(rng.integers(3, 6) if "groups" in features else rng.integers(5, 10))
        model, _ = random_general(int(rng.integers(2**31)), 0, features, 2, parts)
        for _ in range(10):  # these draws cost far less than a new plant
            needed = [(group, int(rng.integers(1, 4))) for group in model.members]
            groups = [
                group.replace(required=k, installed=k + group.standbys) for group, k in needed
            ]
            stock = rng.choice([0, 0, 1, 1, 2], len(model.parts))
            yield model.with_members(groups), tuple(stock.tolist())


def _scale_for(system: System, stock: Stock, unavailability: float) -> float:
    def miss(log_scale: float) -> float:
        failed = approximate(system.scaled(math.exp(log_scale)), stock).failed
        return math.log(failed[system.standbys + 1 :].sum() / unavailability)

    return math.exp(brentq(miss, -12, 6, xtol=0.02))
