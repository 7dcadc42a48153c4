"""The entry points for evaluating one plant, or many."""

from collections.abc import Iterable
from concurrent.futures import Executor

from koon.errors import InputError
from koon.methods import chooser
from koon.methods.method import NAMES
from koon.model import checks
from koon.model.evaluation import Evaluation
from koon.model.plant import Model
from koon.model.system import StockLike, stock_levels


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
            "refined" is our sharper approximation. "auto" takes the first of exact, refined and
            approximate that is quick, and turns to the exact chain or to a simulation if that
            expects an ``error`` over 15%. The result says which it was. "approximate" refuses
            crews, shared shelves, common causes, failed starts and wear; "exact" refuses wear.
        max_states: For "exact" only: refuse a larger chain. The default is 100 million, or
            3 million beyond the paper's model.
        progress: Show a bar on standard error during long work.

    Raises:
        TooLargeError: The problem is past the method's limit.
        ConvergenceError: The solver did not reach its accuracy.

    >>> from koon import Part, System
    >>> seal = Part("seal", failure_rate=1.0, replacement_time=14 / 8760, lead_time=84 / 365)
    >>> result = evaluate(System([seal], installed=4, required=3, warm=1), stock=[1])
    >>> round(result.availability, 4), result.method
    (0.9616, 'exact')
    """
    levels = stock_levels(system, stock)
    checks.one_of("method", method, NAMES)
    if max_states is not None:
        if method != "exact":
            raise InputError(f"max_states is {max_states!r}; only method 'exact' takes it")
        max_states = checks.whole_number("max_states", max_states, 1)
    return chooser.solve([(system, levels)], method, None, progress, max_states)[0]


def sweep(
    cases: Iterable[tuple[Model, StockLike]],
    method: str = "auto",
    *,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Evaluation]:
    """Evaluate many (system, stock) pairs, in order.

    With "auto" all get the same method, so that they can be compared. It is chosen as in
    ``evaluate``, and must suit every case. Any ``concurrent.futures.Executor`` can share out the
    work; the results are the same.
    """
    checks.one_of("method", method, NAMES)
    checked = []
    for case in checks.sequence("cases", cases, "(system, stock) pairs"):
        if not isinstance(case, tuple | list) or len(case) != 2:
            raise InputError(f"cases holds {case!r}; each entry must be a (system, stock) pair")
        checked.append((case[0], stock_levels(*case)))
    return chooser.solve(checked, method, executor, progress)
