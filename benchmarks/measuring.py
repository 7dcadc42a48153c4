"""Timing, fresh processes and Markdown tables."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

from koon.methods.convolution import forget_factors


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[Any, float]:
    """The last result, and the median of the seconds taken."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return result, statistics.median(seconds)


def from_cold(work: Callable[[], Any], repeats: int = 3) -> tuple[Any, float]:
    """The same, with nothing that a method or the optimiser remembers from an earlier run."""

    def forget_and_work() -> Any:
        forget_factors()
        for name, module in list(sys.modules.items()):
            if name.startswith(("koon.methods.", "koon.optimization.")):
                for value in vars(module).values():
                    if hasattr(value, "cache_clear"):
                        value.cache_clear()
        return work()

    return timed(forget_and_work, repeats)


def in_fresh_process(
    work: Callable[..., Any], *arguments: Any, timeout: float | None = None
) -> Any:
    """The result, or None if it was not there in time."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(work, arguments).get(timeout)
        except multiprocessing.TimeoutError:
            return None


def peak_gigabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
