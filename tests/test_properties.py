"""What ties the methods together, on plants that Hypothesis draws. The draws repeat."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

import koon
from koon import power_series

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)


def sizes(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def plants(draw, most_parts=4, levels=(0, 1, 2, math.inf)):
    parts = [
        koon.Part(
            f"p{i}",
            draw(sizes(0.05, 5)),
            draw(sizes(1e-3, 0.1) | st.just(0)),
            draw(sizes(0.01, 1) | st.just(0)),
            draw(st.integers(1, 30)),
        )
        for i in range(draw(st.integers(1, most_parts)))
    ]
    required, standbys = draw(st.integers(1, 3)), draw(st.integers(0, 2))
    hot, warm = draw(st.integers(0, 2)), draw(st.integers(0, 2))
    stock = [draw(st.sampled_from(levels)) for _ in parts]
    return koon.System(parts, required + standbys, required, hot, warm), stock


def down(system, stock, method):
    return koon.evaluate(system, stock, method).unavailability


@quick
@given(plants(levels=(0, math.inf)) | plants(most_parts=1))
def test_all_methods_agree_where_the_product_form_is_exact(plant):
    truth = pytest.approx(down(*plant, "exact"), rel=1e-6, abs=0)
    assert down(*plant, "refined") == truth and down(*plant, "approximate") == truth


@quick
@given(plants(most_parts=2))
def test_the_refined_method_is_exact_for_two_parts(plant):
    assert down(*plant, "refined") == pytest.approx(down(*plant, "exact"), rel=1e-6, abs=0)


@quick
@given(plants())
def test_the_true_error_is_never_far_beyond_the_estimate(plant):
    result, truth = koon.evaluate(*plant, "refined"), down(*plant, "exact")
    assert abs(result.unavailability - truth) <= (3 * result.error + 1e-6) * truth


@quick
@given(plants(), sizes(1e-3, 1e3), st.sampled_from(["exact", "refined", "approximate"]))
def test_neither_the_unit_of_time_nor_the_order_of_parts_matters(plant, unit, method):
    system, stock = plant
    other = system.scaled(1 / unit, unit, unit)
    other = other.replace(parts=other.parts[::-1])
    assert down(other, stock[::-1], method) == pytest.approx(down(*plant, method), rel=1e-6, abs=0)


@quick
@given(plants(most_parts=2), st.sampled_from(["exact", "approximate"]))
def test_a_curve_over_time_runs_from_one_to_the_long_run(plant, method):
    start, end = koon.point_availability(*plant, [0, 60], method)
    assert start == 1 and 1 - end == pytest.approx(down(*plant, "exact"), rel=1e-3, abs=1e-8)


@quick
@given(plants(most_parts=3, levels=(0, 1, 2)))
def test_no_plan_beats_the_optimum_for_its_own_availability(plant):
    system, stock = plant
    own = koon.evaluate(system, stock, "exact")
    assume(1e-12 < own.unavailability < 0.99)
    target = 1 - own.unavailability * (1 + 1e-6) - 1e-15
    plan = koon.optimize(system, target, installed=system.installed)
    assert plan.cost <= own.cost and 1 - down(system, plan.stock, "exact") >= target - 1e-12


@quick
@given(plants(levels=(0, 1, 2)))
def test_a_part_that_never_fails_changes_nothing(plant):
    system, stock = plant
    idle = replace(system.parts[0], name="idle", failure_rate=0)
    assert down(system.replace(parts=[*system.parts, idle]), [*stock, 3], "auto") == pytest.approx(
        down(system, stock, "auto"), rel=1e-9, abs=0
    )


@quick
@given(st.integers(0, 10**6), st.integers(2, 120), sizes(0.01, 200))
def test_convolution_keeps_every_term_whatever_its_size(seed, length, roughness):
    rng = np.random.default_rng(seed)
    left, right = np.cumsum(rng.normal(rng.normal(0, 9, (2, 1)), roughness, (2, length)), axis=1)
    left[rng.random(length) < 0.1] = -np.inf
    expected = [logsumexp(left[: n + 1] + right[n::-1]) for n in range(length)]
    np.testing.assert_allclose(power_series.convolve(left, right), expected, 1e-12, 1e-10)
