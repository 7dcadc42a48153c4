"""Running work on several cores, and showing how far it is."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any, TypeVar

from tqdm import tqdm

Job = TypeVar("Job")
Result = TypeVar("Result")


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def progress_bar(shown: bool, label: str, total: float | None = None, **style: Any) -> tqdm:
    """A bar on standard error that appears only once the work has taken a second."""
    return tqdm(total=total, desc=label, disable=not shown, delay=1.0, leave=False, **style)


def run_all(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    executor: Executor | None = None,
    progress: bool = False,
    label: str = "working",
) -> list[Result]:
    """``work`` on each job, in the order of the jobs, on the executor if there is one."""
    futures = [] if executor is None else [executor.submit(work, job) for job in jobs]
    outcomes = map(work, jobs) if executor is None else (future.result() for future in futures)
    results = []
    try:
        with progress_bar(progress, label, len(jobs)) as bar:
            for outcome in outcomes:
                results.append(outcome)
                bar.update()
    finally:
        for future in futures[len(results) :]:
            future.cancel()
    return results
