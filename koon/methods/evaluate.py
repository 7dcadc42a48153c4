"""The one entry point to the three methods of evaluation."""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial

from koon.errors import ConvergenceError, InputError, TooLargeError
from koon.limits import MAX_STATES
from koon.methods.chain.part_chain import part_chains
from koon.methods.convolution import approximate
from koon.methods.exact import solve_exactly
from koon.methods.measures import summarise
from koon.methods.refined import refine
from koon.model import checks
from koon.model.evaluation import Evaluation
from koon.model.system import Stock, StockLike, System, stock_levels
from koon.workers import run_all

METHODS = ("auto", "exact", "refined", "approximate")

# Each stands for about a second of work. They are sizes, not clocks, so that "auto" chooses
# alike on every machine.
QUICK_STATES = 400_000
QUICK_ELIMINATION = 1e9
QUICK_GROUP_BUDGET = 3_000_000


def evaluate(
    system: System,
    stock: StockLike = None,
    method: str = "auto",
    *,
    max_states: int | None = None,
    progress: bool = False,
) -> Evaluation:
    """The long-run availability of a system with a given stock, and the measures around it.

    Args:
        system: The system.
        stock: The base stock Sᵢ: a list with a level for each part, a mapping from names to
            levels (others get 0), or one level for all. A level may be ``koon.UNLIMITED``.
        method: "exact" solves the Markov chain (section 3.1). "approximate" is the paper's
            product form (section 3.2). "refined" is our sharper approximation. "auto" takes the
            first of exact, refined and approximate that is quick; the result says which.
        max_states: For "exact" only: refuse a larger chain. The default is 100 million.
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
    if method == "auto":
        return _best_quick(system, levels, progress)
    if method == "exact":
        limit = MAX_STATES if max_states is None else max_states
        solution = solve_exactly(
            system, levels, checks.whole_number("max_states", limit, 1), progress
        )
    else:
        solution = (refine if method == "refined" else approximate)(system, levels, progress)
    return summarise(system, levels, method, solution)


def sweep(
    cases: Iterable[tuple[System, StockLike]],
    method: str = "auto",
    *,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Evaluation]:
    """Evaluate many (system, stock) pairs, in order.

    Any ``concurrent.futures.Executor`` can share out the work; the results are the same.
    """
    checks.one_of("method", method, METHODS)
    jobs = []
    for case in checks.sequence("cases", cases, "(system, stock) pairs"):
        if not isinstance(case, tuple | list) or len(case) != 2:
            raise InputError(f"cases holds {case!r}; each entry must be a (system, stock) pair")
        jobs.append((case[0], stock_levels(*case)))
    return run_all(partial(_evaluate_case, method), jobs, executor, progress, "cases")


def _evaluate_case(method: str, case: tuple[System, Stock]) -> Evaluation:
    return evaluate(*case, method)


def _best_quick(system: System, stock: Stock, progress: bool) -> Evaluation:
    note = ""
    try:
        with suppress(TooLargeError):
            return evaluate(system, stock, "exact", max_states=QUICK_STATES, progress=progress)
    except ConvergenceError:
        note = "the exact chain did not converge"
    chains = part_chains(system, stock, system.installed).values()
    # Eliminating a state of one part's chain takes about N² steps, and never less than 1,000.
    effort = max(system.installed**2, 1_000) * sum(c.width.sum() for c in chains if c.stocked)
    if effort <= QUICK_ELIMINATION:
        try:
            solution = refine(system, stock, progress, QUICK_GROUP_BUDGET)
            result = summarise(system, stock, "refined", solution)
            return replace(result, note="; ".join(filter(None, [note, result.note])))
        except (ConvergenceError, TooLargeError) as error:
            note = f"the refined method gave no result: {error}"
    return replace(evaluate(system, stock, "approximate", progress=progress), note=note)
