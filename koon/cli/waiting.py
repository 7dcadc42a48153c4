"""Saying at the start how long a large problem will take. The rates are those of the benchmarks."""

import math
import sys

import click

from koon.compiling import can_compile
from koon.limits import MAX_GENERAL_STATES, MAX_STATES
from koon.model.plant import Model
from koon.model.simplify import simplified
from koon.model.system import Stock

WORTH_SAYING = 20  # seconds
# How many times longer than these estimates the work takes.
PLAIN_SIMULATION, PLAIN_CHAIN, IN_BROWSER = 45, 6, 2.5


def announce(seconds: float) -> None:
    if time := _in_words(seconds):
        stop = "Restarting the kernel" if sys.platform == "emscripten" else "Ctrl-C"
        click.echo(f"This is a large problem: expect about {time}. {stop} stops it.", err=True)


def announce_check() -> None:
    """Its length depends on the plan, so at the start only the longest is known."""
    from koon.methods.simulated import LONGEST_CHECK

    if not can_compile():
        wait = f"a simulation can take up to about {_in_words(LONGEST_CHECK * PLAIN_SIMULATION)}"
        advice = "--no-check is far quicker"
        click.echo(f"Without numba {wait}, and several may be needed. {advice}.", err=True)


def announce_fallback(system: Model, stock: Stock) -> None:
    """For the method "auto", which may turn to a simulation beyond the paper's model."""
    from koon.methods.chooser import first_choice

    if simplified(system).features and first_choice(system, stock) != "exact" and not can_compile():
        wait = f"Without numba that takes about {_in_words(PLAIN_SIMULATION)}"
        doubt = "If the refined method cannot be trusted here, a simulation follows"
        click.echo(f"{doubt}. {wait}; --method refined avoids it.", err=True)


def _in_words(seconds: float) -> str:
    seconds *= IN_BROWSER if sys.platform == "emscripten" else 1
    if seconds < 90:
        return "a minute" if seconds >= WORTH_SAYING else ""
    unit, size = ("hours", 3600) if seconds > 7200 else ("minutes", 60)
    return f"{seconds / size:,.0f} {unit}"


def for_evaluation(system: Model, stock: Stock, method: str, max_states: int | None) -> float:
    """Nothing for what will be refused at once."""
    from koon.markov.estimate import estimated_states
    from koon.methods.chooser import cost

    model = simplified(system)
    limit = max_states or (MAX_GENERAL_STATES if model.features else MAX_STATES)
    if method == "exact" and estimated_states(model, stock) > limit:
        return 0
    if (seconds := cost(method, model, stock)) == math.inf:
        return 0
    large_chain = method == "exact" and not model.features and seconds > 1
    return seconds * (PLAIN_CHAIN if large_chain and not can_compile() else 1)


def for_search(system: Model, papers: bool = False) -> float:
    """The paper's search buys one spare at a time, and solves each part's whole chain."""
    parts = sum(len(group.parts) for group in system.members)
    size = max(group.required for group in system.members)
    if papers:
        return 3e-6 * parts**2 * (1 + size / 10) + 20 * parts * 3e-10 * size**4
    return len(system.members) * parts * (2e-3 + 1.4e-4 * size)


def for_simulation(system: Model, years: float) -> float:
    from koon.methods.simulated import REPLICATIONS, usual_horizon

    return years / REPLICATIONS / usual_horizon(system) * (1 if can_compile() else PLAIN_SIMULATION)
