"""Running work on several cores, and showing how far it is."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from tqdm import tqdm

LOG_SECONDS = 30

Job = TypeVar("Job")
Result = TypeVar("Result")


class _Bar(tqdm):
    _lock = threading.RLock()  # tqdm's own is shared between processes, and warns if left behind
    monitor_interval = 0  # no thread of its own: progress_bar keeps the clock running


class _Log:
    """Stands in for a redirected standard error: one plain line for each drawing of the bar."""

    def write(self, text: str) -> None:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)


def _pace() -> dict[str, Any]:
    if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"):
        return {"delay": 1.0}
    return {"delay": LOG_SECONDS, "mininterval": LOG_SECONDS, "file": _Log(), "ascii": True}


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Inline(Executor):
    """Does each job at once, in the caller's thread."""

    def submit(self, work: Callable[..., Result], /, *given: Any, **named: Any) -> Future[Result]:
        future = Future[Result]()
        try:
            future.set_result(work(*given, **named))
        except Exception as error:
            future.set_exception(error)
        return future


def thread_pool(threads: int) -> Executor:
    """So many threads, or the caller's own where no other can start, as in a browser."""
    try:
        threading.Thread().start()
    except RuntimeError:
        return _Inline()
    return ThreadPoolExecutor(threads)


@contextmanager
def progress_bar(
    shown: bool, label: str, total: float | None = None, **style: Any
) -> Iterator[tqdm]:
    """A bar on standard error that appears only once the work has taken a second.

    Its clock keeps running through a long step, so that the work never looks stuck. A log gets
    a line now and then instead.
    """
    if not shown:
        yield _Bar(disable=True)
        return
    finished = threading.Event()
    with _Bar(total=total, desc=label, leave=False, miniters=0, **_pace(), **style) as bar:

        def tick() -> None:
            while not finished.wait(0.5):
                bar.update(0)

        ticker = threading.Thread(target=tick, daemon=True)
        with suppress(RuntimeError):  # without threads the bar moves between steps only
            ticker.start()
        try:
            yield bar
        finally:
            finished.set()
            if ticker.is_alive():
                ticker.join()


def run_all(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    executor: Executor | None = None,
    progress: bool = False,
    label: str = "working",
) -> list[Result]:
    """``work`` on each job, in the order of the jobs, on the executor if there is one."""
    # Inline, every job would be finished before the bar appears.
    each = map if executor is None or isinstance(executor, _Inline) else executor.map
    results = []
    with progress_bar(progress, label, len(jobs)) as bar:
        for result in each(work, jobs):  # an error cancels the rest
            results.append(result)
            bar.update()
    return results
