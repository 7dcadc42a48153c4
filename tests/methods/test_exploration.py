"""Listing the general chain, and estimating its size."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
import pytest

import koon
from koon.markov.candidates import combinations
from koon.markov.estimate import estimated_states
from koon.markov.exploration import explore
from koon.markov.rule import Rule
from tests.general import odd_plant


def parts(count, **options):
    return [koon.Part(f"p{i}", 0.1, 0.1, 0.2, **options) for i in range(count)]


def follow(rule):
    """The rate from each state to each other, by asking the rule about one state at a time."""
    start = tuple(place.start for place in rule.places)
    states, rates = [start], {start: defaultdict(float)}
    for state in states:
        for following, rate in rule.moves(state):
            if following not in rates:
                states.append(following)
                rates[following] = defaultdict(float)
            if following != state:
                rates[state][following] += rate
    return rates


def assert_follows_the_rule(model, stock):
    chain, expected = explore(model, stock, 10_000, ""), follow(Rule(model, stock))
    states, moves = chain.states, chain.rates.tocoo()
    assert sorted(states) == sorted(expected) and states[0] == next(iter(expected))
    assert moves.nnz == sum(map(len, expected.values()))
    rates = [expected[states[i]][states[j]] for i, j in zip(moves.row, moves.col, strict=True)]
    np.testing.assert_allclose(moves.data, rates, rtol=1e-14)
    assert chain.down.tolist() == [chain.rule.down(state) for state in states]
    assert set(moves.row[moves.col < moves.row]) == set(range(1, len(states)))


@pytest.mark.parametrize("seed", range(40))
def test_the_arrays_follow_the_rule(seed):
    model, stock = odd_plant(seed, 500)
    assert_follows_the_rule(model, stock)


def test_more_places_than_a_key_of_64_bits_could_hold():
    assert_follows_the_rule(koon.System(parts(70), 1, 1), (0,) * 70)


def test_a_part_that_fails_only_at_a_start_does_not_fill_a_long_queue():
    starter = koon.Part("starter", 0, 0.1, 0, start_failure=0.1)
    assert_follows_the_rule(koon.System([*parts(1), starter], 30, 29, crews=1), (0, 0))


def test_each_choice_within_the_ceilings_is_listed_once():
    rng, ceilings = np.random.default_rng(1), [3, 2]
    counts = [np.vstack([[0, 0], rng.integers(0, 3, (size, 2))]) for size in (3, 0, 5, 2)]
    expected = [
        choice
        for choice in product(*(range(len(own)) for own in counts))
        if (sum(own[i] for own, i in zip(counts, choice, strict=True)) <= ceilings).all()
    ]
    choices, _ = combinations(counts, ceilings, len(expected))
    assert sorted(map(tuple, choices.T.tolist())) == expected


def test_the_limit_is_on_the_very_number_of_states():
    plant = koon.Plant({name: koon.System(parts(2), 2, 1) for name in "ab"}, crews=1)
    size = len(follow(Rule(plant, (1, 0))))
    assert len(explore(plant, (1, 0), size, "").down) == size
    with pytest.raises(koon.TooLargeError, match="more than.*; simulate"):
        explore(plant, (1, 0), size - 1, "simulate")


@pytest.mark.parametrize(
    "model",
    [
        koon.System(parts(5000), 300, 200, crews=2),
        koon.Plant({name: koon.System(parts(1), 14, 2) for name in "ab"}),
        koon.Plant({str(i): koon.System(parts(2), 300, 2) for i in range(50)}, crews=1),
    ],
)
def test_a_huge_chain_is_refused_before_anything_is_listed(model):
    with pytest.raises(koon.TooLargeError, match="past the limit"):
        koon.count_states(model, 1)


def test_the_estimate_counts_the_orders_of_a_queue():
    system, stock = koon.case_study(4).replace(crews=1), (2, 2, 2, 1, 0, 0, 0, 0, 0, 0)
    assert estimated_states(system, stock) == pytest.approx(1_321_376)
    shop = koon.System([koon.Part("machine", 0.5, 0.2, 0)], 300, 300, crews=2)
    assert estimated_states(shop, (0,)) == pytest.approx(301)
    # Each of five machines is down or not, and those down stand in some order.
    units = {str(i): koon.System([koon.Part(str(i), 1, 1, 0)], 1, 1) for i in range(5)}
    orders = sum(math.perm(5, down) for down in range(6))
    assert estimated_states(koon.Plant(units, crews=1), (0,) * 5) == pytest.approx(orders)


def test_the_estimate_is_near_on_awkward_plants():
    plants = [odd_plant(seed) for seed in range(100)]
    ratios = [estimated_states(*case) / len(explore(*case, 4000, "").down) for case in plants]
    assert min(ratios) > 0.1 and max(ratios) < 3 and np.median(ratios) == pytest.approx(1)


TINY = koon.tiny_plant()


@pytest.mark.parametrize(
    "model", [TINY.replace(crews=300), koon.Plant({"a": TINY}), koon.Plant({"a": TINY}, crews=300)]
)
@pytest.mark.parametrize(
    "ask",
    [
        koon.count_states,
        koon.to_prism,
        koon.mean_time_to_failure,
        lambda model, stock: koon.reliability(model, stock, [0.3, 2]),
        lambda model, stock: koon.point_availability(model, stock, [0.3, 2]),
        lambda model, stock: koon.point_availability(model, stock, [0.3, 2], "approximate"),
    ],
)
def test_an_option_that_changes_nothing_changes_no_result(model, ask):
    assert ask(model, [1, 2]) == ask(TINY, [1, 2])
