import math
import random
from dataclasses import replace
from itertools import product

import pytest

import koon
from koon.book.experiments.random_systems import random_system

TINY = koon.tiny_plant()
SEAL, BEARING = TINY.parts
COPIES = TINY.replace(parts=[replace(SEAL, quantity=4, failure_rate=0.5), BEARING])


@pytest.mark.parametrize(
    "ask",
    [
        lambda s: koon.evaluate(s, 1, "exact").outage_frequency,
        lambda s: koon.evaluate(s, 1, "refined").failed,
        lambda s: koon.evaluate(s.replace(installed=30, required=20), 1, "refined").failed,
        lambda s: koon.evaluate(s, 1, "approximate").fill_rate,
        lambda s: koon.simulate(s, 1, horizon=5).availability,
        lambda s: koon.optimize(s, 0.99).stock,
        lambda s: koon.optimize(s, 0.99, "greedy").stock,
        lambda s: koon.point_availability(s, 1, [0.3], "approximate"),
        lambda s: koon.mean_time_to_failure(s, 1),
        lambda s: koon.to_prism(s, 1),
    ],
)
def test_copies_fail_like_one_part_at_their_joint_rate(ask):
    assert ask(COPIES) == ask(TINY)


def test_each_copy_ages_on_its_own():
    system = koon.System([koon.Part("a", 1, 10, 0, quantity=4)], 1, 1)
    rayleigh = koon.Distribution("weibull", 4 / math.pi - 1)  # the least of four lives half as long
    run = koon.simulate(system, horizon=5, warmup=0, replications=2000, lifetime=rayleigh)
    assert sum(run.first_outages) / 2000 == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("quantity", [0, 1.5, -1, "2", 10**6])
def test_bad_quantities(quantity):
    with pytest.raises(koon.InputError, match="quantity of part 'seal'"):
        replace(SEAL, quantity=quantity)


@pytest.mark.parametrize("seed", range(8))
def test_new_money_against_brute_force(seed):
    rng, system = random.Random(seed), random_system(9, seed)[0]
    system = system.replace(parts=system.parts[:3], component_price=8000)
    held = [rng.randint(0, 2) for _ in range(3)]
    owned = {"held": held, "held_components": system.installed}
    choices = []
    for more, extra in product((0, 1), product(range(3), repeat=3)):
        stock = [a + b for a, b in zip(held, extra, strict=True)]
        result = koon.evaluate(system.replace(installed=system.installed + more), stock, "exact")
        choices.append((8000 * more + system.stock_cost(extra), result.unavailability))
    for money, down in rng.sample(choices, 4):
        plan = koon.optimize(system, 1 - down * (1 + 1e-6), **owned)
        assert plan.to_pay <= min(m for m, d in choices if d <= down) * (1 + 1e-12)
        assert plan.to_pay == pytest.approx(plan.cost - system.cost(held), abs=1e-6)
        assert [s - b for s, b in zip(plan.stock, plan.to_buy, strict=True)] == held
        plan = koon.optimize(system, budget=money, **owned)
        assert plan.to_pay <= money * (1 + 1e-9)
        assert plan.unavailability <= min(d for m, d in choices if m <= money) * (1 + 1e-6)


@pytest.mark.parametrize("options", [{}, {"method": "greedy"}, {"evaluator": "approximate"}])
def test_enough_held_means_nothing_to_pay(options):
    plan = koon.optimize(TINY, 0.9, held=[math.inf, 5], held_components=3, **options)
    assert (plan.installed, plan.stock, plan.to_buy, plan.to_pay) == (3, (math.inf, 5), (0, 0), 0)
