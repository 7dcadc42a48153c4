"""Independent runs of the simulator."""

import math
from concurrent.futures import Executor
from contextlib import nullcontext
from functools import partial

import numpy as np

from koon.arrays import Ints
from koon.errors import InputError, TooLargeError
from koon.limits import MAX_REPLICATIONS, MAX_SIMULATED_FAILURES, SMALLEST
from koon.model import checks
from koon.model.plant import Model
from koon.model.system import StockLike, stock_levels
from koon.simulation import engine
from koon.simulation.estimates import Simulation, summarise
from koon.simulation.setup import Shapes, model_to_run, prepare, shapes_by_slot
from koon.simulation.state import State
from koon.simulation.trust import Experiment, default_warmup, paces_of
from koon.workers import available_cores, run_all, thread_pool


def simulate(
    system: Model,
    stock: StockLike = None,
    *,
    horizon: float,
    replications: int = 30,
    seed: int = 0,
    warmup: float | None = None,
    lifetime: Shapes | None = None,
    replacement_time: Shapes = "exponential",
    lead_time: Shapes = "exponential",
    renewal: str = "part",
    confidence: float = 0.95,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Simulation:
    """Simulate the system, as in the paper's section 5.5. The seed alone fixes the result.

    Args:
        system: The system or plant.
        stock: The base stock, as for ``evaluate``.
        horizon: The time measured in each replication.
        replications: How many independent runs; at least 2.
        seed: A whole number, 0 or more.
        warmup: The time run first from the all-new state, and not measured. By default a tenth
            of the horizon, or eight times the longest repair if that is more. Parts that age get
            several lifetimes.
        lifetime: A ``Distribution`` for all parts, or a list with one for each. By default each
            part has its own ``lifetime``; give one or the other.
        replacement_time: The same for replacement times.
        lead_time: The same for lead times. Orders may overtake each other.
        renewal: What a failure renews: the failed "part", the whole "component", or a "stream"
            of failures that all components share. With exponential lifetimes all are alike.
        confidence: The level of the interval.
        workers: How many threads to use; by default one for each core.
        executor: Any ``concurrent.futures.Executor`` to run on instead.
        progress: Show a bar on standard error during long work.
    """
    levels = stock_levels(system, stock)
    horizon = checks.number("horizon", horizon, SMALLEST)
    replications = checks.whole_number("replications", replications, 2, MAX_REPLICATIONS)
    seed = checks.whole_number("seed", seed, 0)
    confidence = checks.number("confidence", confidence, 0.5, 0.999999)
    if workers is not None and executor is not None:
        raise InputError(f"workers is {workers!r}; leave it out when you give an executor")
    threads = available_cores() if workers is None else checks.whole_number("workers", workers, 1)
    model = model_to_run(system, lifetime)
    shapes = shapes_by_slot(model, (lifetime, replacement_time, lead_time))
    paces = paces_of(model, levels, shapes)
    if warmup is None:
        warmup = min(default_warmup(paces, horizon, replications), 1e6 * horizon)
    warmup = checks.number("warmup", warmup, 0, 1e6 * horizon)

    experiment = Experiment(horizon, warmup, replications, confidence, seed)
    most_events = _most_events(model, experiment)
    setup = prepare(model, levels, warmup, warmup + horizon, shapes, renewal)
    stop = np.zeros(1, np.intp)
    work = partial(_run_once, setup, seed, most_events, stop)
    with thread_pool(threads) if executor is None else nullcontext(executor) as pool:
        try:
            runs = run_all(work, range(replications), pool, progress, "replications")
        finally:
            stop[0] = 1  # after Ctrl-C, ends the runs that threads have already begun
    return summarise(runs, system, levels, paces, experiment)


def _most_events(model: Model, experiment: Experiment) -> int:
    """Where a replication is cut off: ten times the three events that each failure brings."""
    length = experiment.warmup + experiment.horizon
    failures = model.most_failures * length * experiment.replications
    if failures > MAX_SIMULATED_FAILURES:
        raise TooLargeError(
            f"the simulation would run up to {failures:.2g} failures, past the limit of "
            f"{MAX_SIMULATED_FAILURES:,}; shorten the horizon or use fewer replications"
        )
    return 10 * math.ceil(3 * failures / experiment.replications) + 10_000_000


def _run_once(setup: State, seed: int, most_events: int, stop: Ints, number: int) -> engine.Runs:
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
    run = engine.run(rng, setup, most_events, np.empty((0, 4)), stop)
    if run.events == most_events:
        raise TooLargeError(
            f"a replication passed {most_events:,} events, far more than the failure rates "
            "imply; very variable lifetimes do that, so lower their scv"
        )
    return run
