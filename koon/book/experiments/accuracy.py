"""Section 3.3: Tables 1 to 3."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from scipy.optimize import brentq

from koon.book.experiments import printed
from koon.book.experiments.inputs import Inputs
from koon.book.experiments.instances import table_1_case, table_2_case, table_3_case
from koon.book.experiments.printed import PrintedRow
from koon.methods.evaluate import evaluate
from koon.model.evaluation import Evaluation
from koon.model.system import Stock, System


@dataclass(frozen=True)
class Row:
    """A row of Table 1 or 2. ``printed`` is None when the inputs are not the paper's."""

    key: tuple[int, int]
    exact: Evaluation
    exact_seconds: float
    approximate: Evaluation
    approximate_seconds: float
    printed: PrintedRow | None

    @property
    def error(self) -> float:
        """Exact less approximate, in percentage points."""
        return 100 * (self.exact.availability - self.approximate.availability)


@dataclass(frozen=True)
class SizeRow:
    """A cell of Table 3."""

    installed: int
    parts: int
    size: int
    seconds: float
    printed: tuple[str, float | None] | None


@cache
def table_1(inputs: Inputs) -> list[Row]:
    """The rows of Table 1, each solved exactly and approximately."""
    return [_row(inputs, key, table_1_case(*key), row) for key, row in printed.TABLE_1.items()]


@cache
def table_2(inputs: Inputs) -> list[Row]:
    """The rows of Table 2, each solved exactly and approximately."""
    return [_row(inputs, key, table_2_case(*key), row) for key, row in printed.TABLE_2.items()]


@cache
def table_3(inputs: Inputs) -> list[SizeRow]:
    """The cells of Table 3: how many states the approximation sums, and in what time."""
    rows = []
    for (installed, parts), cell in sorted(printed.TABLE_3.items()):
        system, stock = table_3_case(installed, parts)
        _, seconds = _timed(system.scaled(inputs.rate_scale), stock, "approximate")
        size = math.comb(installed + parts, parts)
        rows.append(SizeRow(installed, parts, size, seconds, cell if inputs.as_published else None))
    return rows


def recover_scale(case: Callable[[float], tuple[System, Stock]], cell: str) -> tuple[float, float]:
    """The least and greatest factor on the failure rates that round to a printed availability."""

    def root(percent: float) -> float:
        return brentq(lambda x: 100 * evaluate(*case(x), "exact").availability - percent, 0.1, 50)

    return root(float(cell) + 0.005), root(float(cell) - 0.005)


def recovered_scales() -> dict[str, tuple[str, float, float]]:
    """For each block of Tables 1 and 2: the one cell used, and the factors that it allows."""
    blocks = {
        f"Table 1, N = {n}": (partial(table_1_case, n, 1), printed.TABLE_1[n, 1]) for n in (4, 5, 6)
    }
    blocks["Table 2"] = (partial(table_2_case, 3, 0), printed.TABLE_2[3, 0])
    return {
        name: (str(row.exact), *recover_scale(case, str(row.exact)))
        for name, (case, row) in blocks.items()
    }


def _row(inputs: Inputs, key: tuple[int, int], case: tuple[System, Stock], row: PrintedRow) -> Row:
    system, stock = case[0].scaled(inputs.rate_scale), case[1]
    exact, approximate = _timed(system, stock, "exact"), _timed(system, stock, "approximate")
    return Row(key, *exact, *approximate, row if inputs.as_published else None)


def _timed(system: System, stock: Stock, method: str) -> tuple[Evaluation, float]:
    _load_compiled_code(method)
    start = time.perf_counter()
    return evaluate(system, stock, method), time.perf_counter() - start


@cache
def _load_compiled_code(method: str) -> None:
    evaluate(*table_1_case(6, 5), method)  # only a large chain is solved by compiled code
