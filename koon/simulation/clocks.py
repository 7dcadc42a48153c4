"""Random times, and the ageing of components.

A component ages at full speed while it runs or is hot, slowly while it is warm, and not at all
while it is cold or down. Each copy of each of its parts fails at a drawn age.
"""

import math

from numpy.random import Generator

from koon.compiling import inlined
from koon.simulation.state import STREAM, Clock, GroupState, Place, Sampler, State

EXPONENTIAL, DETERMINISTIC, GAMMA, WEIBULL, LOGNORMAL = range(5)


@inlined
def draw(rng: Generator, sampler: Sampler) -> float:
    if sampler.family == EXPONENTIAL:
        return sampler.scale * rng.standard_exponential()
    if sampler.family == DETERMINISTIC:
        return sampler.scale
    if sampler.family == GAMMA:
        return sampler.scale * rng.standard_gamma(sampler.shape)
    if sampler.family == WEIBULL:
        return sampler.scale * rng.standard_exponential() ** sampler.shape
    return sampler.scale * math.exp(sampler.shape * rng.standard_normal())


@inlined
def set_speed(state: State, clock: Clock, speed: float, now: float) -> None:
    clock.age += clock.speed * (now - clock.aged_at)
    clock.aged_at, clock.speed, clock.due = now, speed, math.inf
    if speed > 0:
        left = state.fails_at_age[clock.offset + clock.weakest] - clock.age
        clock.due = now + left / speed if left > 0 else now


@inlined
def renew(state: State, clock: Clock, first: int, copies: int) -> None:
    """Draw new lives for so many of a stopped clock's copies."""
    ages, offset = state.fails_at_age, clock.offset
    for copy in range(first, first + copies):
        ages[offset + copy] = clock.age + draw(state.rng, state.lifetimes[state.slot_of[copy]])
    weakest, soonest = clock.first_copy, math.inf
    for copy in range(clock.first_copy, clock.first_copy + clock.copies):
        if ages[offset + copy] < soonest:
            weakest, soonest = copy, ages[offset + copy]
    clock.weakest = weakest


@inlined
def take_speed_of(state: State, place: Place, now: float) -> None:
    """The component that has come to this place ages at its speed from now on."""
    if state.renewal != STREAM:
        set_speed(state, state.clocks[place.component], place.speed, now)


@inlined
def total_speed(state: State, group: GroupState) -> float:
    return state.places[group.first + group.working - 1].summed_speed if group.working else 0.0
