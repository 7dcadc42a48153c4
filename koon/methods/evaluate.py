"""The one entry point to the three methods of evaluation."""

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial

from koon.errors import ConvergenceError, InputError, TooLargeError
from koon.limits import MAX_GENERAL_STATES, MAX_STATES, SMALLEST
from koon.markov.paper.part_chain import PartChain
from koon.markov.size import can_wait, count_states
from koon.markov.solvers.stationary import ACCURACY
from koon.methods import chooser as choice
from koon.methods import listed_chain as general_exact
from koon.methods.block_chain import solve_exactly
from koon.methods.convolution import approximate
from koon.methods.decomposition import solve as general_refined
from koon.methods.measures import summarise
from koon.methods.refined.effective_load import kinds_of
from koon.methods.refined.solve import part_cuts, refine
from koon.methods.simulated import simulated
from koon.model import checks
from koon.model.evaluation import Evaluation
from koon.model.plant import Model, Plant
from koon.model.slots import slots_of
from koon.model.summary import join_independent
from koon.model.system import Stock, StockLike, System, papers_model, stock_levels
from koon.workers import run_all

METHODS = ("auto", "exact", "refined", "approximate")

# Each stands for about a second of work. They are sizes, not clocks, so that "auto" chooses
# alike on every machine.
QUICK_STATES = 400_000
QUICK_ELIMINATION = 1e9


def evaluate(
    system: Model,
    stock: StockLike = None,
    method: str = "auto",
    *,
    max_states: int | None = None,
    progress: bool = False,
) -> Evaluation:
    """The long-run availability of a system with a given stock, and the measures around it.

    Args:
        system: A system, or a plant of several.
        stock: The base stock Sᵢ: a list with a level for each part, a mapping from names to
            levels (others get 0), or one level for all. A level may be ``koon.UNLIMITED``.
        method: "exact" solves the Markov chain. "approximate" is the paper's product form.
            "refined" is our sharper approximation. "auto" takes the
            first of exact, refined and approximate that is quick; the result says which, and
            estimates its ``error``. With crews, groups, common causes, failed starts or wear,
            "approximate" does not apply, and "auto" turns to the exact chain or to a simulation
            where "refined" cannot be trusted. Wear has no exact chain.
        max_states: For "exact" only: refuse a larger chain. The default is 100 million, or
            3 million beyond the paper's model.
        progress: Show a bar on standard error during long work.

    Raises:
        TooLargeError: The problem is past the method's limit.
        ConvergenceError: The solver did not reach its accuracy.

    >>> from koon import Part
    >>> seal = Part("seal", failure_rate=1.0, replacement_time=14 / 8760, lead_time=84 / 365)
    >>> result = evaluate(System([seal], installed=4, required=3, warm=1), stock=[1])
    >>> round(result.availability, 4), result.method
    (0.9616, 'exact')
    """
    levels = stock_levels(system, stock)
    checks.one_of("method", method, METHODS)
    if max_states is not None and method != "exact":
        raise InputError(f"max_states is {max_states!r}; only method 'exact' takes it")
    if max_states is not None:
        max_states = checks.whole_number("max_states", max_states, 1)
    if isinstance(system, Plant) or system.features:
        return _evaluate_general(system, levels, method, max_states, progress)
    if method == "auto":
        return _best_quick(system, levels, progress)
    if method == "exact":
        solution = solve_exactly(system, levels, max_states or MAX_STATES, progress)
    else:
        solution = (refine if method == "refined" else approximate)(system, levels, progress)
    return summarise(system, levels, method, solution)


def _evaluate_general(
    model: Model, stock: Stock, method: str, max_states: int | None, progress: bool
) -> Evaluation:
    if method == "approximate":
        papers_model(model, "method 'approximate'", "'auto', 'refined' or 'exact'")
    if cases := _independent_groups(model, stock):
        if method == "auto" and not any(group.features for group, _ in cases):
            results = sweep(cases, progress=progress)
        else:
            results = [
                evaluate(*c, method, max_states=max_states, progress=progress) for c in cases
            ]
        return join_independent(model, stock, results)
    if method == "exact":
        return general_exact.solve_exactly(model, stock, max_states or MAX_GENERAL_STATES, progress)
    if method == "refined":
        return general_refined.refine(model, stock)
    return choice.best_quick(model, stock, progress)


def _independent_groups(model: Model, stock: Stock) -> list[tuple[System, Stock]]:
    """The groups with their stocks, if they share no crews and no shelf that can run out."""
    slots = slots_of(model)
    users = Counter(slot.item for slot in slots if can_wait(slot.part, stock[slot.item]))
    if not isinstance(model, Plant) or model.crews or max(users.values(), default=0) > 1:
        return []

    return [
        (group, tuple(stock[slot.item] for slot in slots if slot.group == g))
        for g, group in enumerate(model.members)
    ]


def sweep(
    cases: Iterable[tuple[Model, StockLike]],
    method: str = "auto",
    *,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Evaluation]:
    """Evaluate many (system, stock) pairs, in order.

    With "auto", all get the same method, the sharpest that is quick for each of them, so that they
    can be compared. If the refined method is in doubt on a plant beyond the paper's model, all turn
    to the exact chain or to simulation. Any ``concurrent.futures.Executor`` can share out the work;
    the results are the same.
    """
    checks.one_of("method", method, METHODS)
    jobs = []
    for case in checks.sequence("cases", cases, "(system, stock) pairs"):
        if not isinstance(case, tuple | list) or len(case) != 2:
            raise InputError(f"cases holds {case!r}; each entry must be a (system, stock) pair")
        jobs.append((case[0], stock_levels(*case)))
    if method != "auto":
        return run_all(partial(_evaluate_case, method), jobs, executor, progress, "cases")
    first = max((METHODS.index(quick_method(*job)) for job in jobs), default=1)
    for method in METHODS[first:-1]:
        with suppress(ConvergenceError, TooLargeError):
            results = run_all(partial(_evaluate_case, method), jobs, executor, progress, "cases")
            return _surer_throughout(results, executor, progress)
    return run_all(_last_resort, jobs, executor, progress, "cases")


def _surer_throughout(
    results: list[Evaluation], executor: Executor | None, progress: bool
) -> list[Evaluation]:
    """Where the general model's fast method is in doubt, all cases turn to another one."""
    if not any(r.system.features and (r.error or 0) > choice.DOUBTFUL for r in results):
        return results
    jobs = [(r.system, r.stock) for r in results]
    if all(choice.likely_states(*job) <= choice.AFFORDABLE_STATES for job in jobs):
        with suppress(ConvergenceError, TooLargeError):
            return run_all(partial(_evaluate_case, "exact"), jobs, executor, progress, "cases")
    runs = run_all(_simulate_case, jobs, executor, progress, "cases")
    return min(results, runs, key=lambda found: sum(min(r.error or 0, 1) for r in found))


def _simulate_case(case: tuple[Model, Stock]) -> Evaluation:
    return simulated(*case, length=0.5)


def quick_method(system: Model, stock: Stock) -> str:
    """The sharpest method that takes no more than a few seconds."""
    if cases := _independent_groups(system, stock):
        return "exact" if all(quick_method(*case) == "exact" for case in cases) else "refined"
    if isinstance(system, Plant) or system.features:
        return "exact" if choice.likely_states(system, stock) <= choice.QUICK_STATES else "refined"
    if count_states(system, stock) <= QUICK_STATES:
        return "exact"
    cuts = list(part_cuts(system, stock).values())
    effort = sum(cuts[i].effort for i in set(kinds_of(cuts)))
    return "refined" if effort <= QUICK_ELIMINATION else "approximate"


def _evaluate_case(method: str, case: tuple[Model, Stock]) -> Evaluation:
    return evaluate(*case, method)


def _best_quick(system: System, stock: Stock, progress: bool) -> Evaluation:
    notes = []
    for method in METHODS[METHODS.index(quick_method(system, stock)) : -1]:
        try:
            result = evaluate(system, stock, method, progress=progress)
            break
        except (ConvergenceError, TooLargeError) as error:
            if method == "refined":
                notes.append(f"the refined method gave no result: {error}")
            elif isinstance(error, ConvergenceError):
                notes.append("the exact chain did not converge")
    else:
        result = _last_resort((system, stock), progress)
    return replace(result, note="; ".join(filter(None, [*notes, result.note])))


def _last_resort(case: tuple[Model, Stock], progress: bool = False) -> Evaluation:
    """The paper's approximation, with the effect of resting shelves as its error.

    It takes the load on a shelf to be that with nothing else down. Lead times shortened by the
    mean load over the full one show roughly how much that matters.
    """
    system, stock = case
    if isinstance(system, Plant) or system.features:
        return simulated(system, stock)
    solution = approximate(system, stock, progress)
    rest = float(solution.failed @ system.loads) / system.loads[0]
    parts = [
        replace(part, lead_time=max(part.lead_time * rest, SMALLEST))
        if PartChain(part, level, 0).stocked
        else part
        for part, level in zip(system.parts, stock, strict=True)
    ]
    rested = approximate(system.replace(parts=parts), stock, progress)
    found, least = (s.failed[system.standbys + 1 :].sum() + 1e-300 for s in (solution, rested))
    error = float(abs(found / least - 1)) + ACCURACY
    return summarise(system, stock, "approximate", replace(solution, error=error))
