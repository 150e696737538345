"""Long work on every core, with a progress bar on standard error."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from types import ModuleType
from typing import TypeVar

from tqdm import tqdm

from shockable.errors import ShockableError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MUTED_WARNINGS = (  # the module, and the start of the message
    ("pydicom", ""),  # they quote the file, and so perhaps the patient
    ("sklearn", "Stochastic Optimizer|lbfgs failed to converge"),  # the epochs are a budget
    ("<unknown>", "invalid escape sequence"),  # NumPy parses a damaged header as Python
)
_FATAL_WARNINGS = (("scipy", "We do not support byte ordering"),)  # it would misread the numbers


class _LibraryMuting:
    """Mutes those warnings from the first entry to the last exit, on any thread.

    The filters belong to the process, and libraries swap them for copies as they run. So one set
    in a worker can vanish, where one set before the workers start is in every copy.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries = 0
        self._filters = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._entries:
                self._filters.enter_context(warnings.catch_warnings())
                for module, message in _MUTED_WARNINGS:
                    warnings.filterwarnings("ignore", message, module=module)
                for module, message in _FATAL_WARNINGS:
                    warnings.filterwarnings("error", message, module=module)
            self._entries += 1

    def __exit__(self, *_error: object) -> None:
        with self._lock:
            self._entries -= 1
            if not self._entries:
                self._filters.close()


libraries_muted = _LibraryMuting()


def job_count() -> int:
    """SHOCKABLE_JOBS, or the number of cores that this process may use."""
    setting = os.environ.get("SHOCKABLE_JOBS", "").strip()
    if not setting:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
        return usable or os.cpu_count() or 1
    if not setting.isdecimal() or int(setting) < 1:
        raise ShockableError(f"SHOCKABLE_JOBS is {setting!r}: set it to 1 or more, or unset it")
    return int(setting)


def map_with_progress(
    function: Callable[[Item], Outcome],
    items: Iterable[Item],
    label: str,
    processes: bool = False,
    jobs: int | None = None,
) -> list[Outcome]:
    """`function` of each item, in order. The first exception stops the rest and is raised.

    Threads suit work that releases the GIL, as the core and SciPy do. With `processes`, the
    function, the items and the outcomes must pickle. The bar shows only on a terminal.
    """
    work = list(items)
    jobs = min(jobs or job_count(), len(work))

    def gather(outcomes: Iterable[Outcome]) -> list[Outcome]:
        return list(tqdm(outcomes, label, len(work), leave=False, disable=None))

    if jobs <= 1:
        return gather(map(function, work))
    pool = _process_pool(jobs) if processes else ThreadPoolExecutor(jobs)
    with libraries_muted:
        try:
            from_library = processes and b"__main__" not in pickle.dumps((function, work))
            with _script_hidden() if from_library else nullcontext():
                outcomes = pool.map(function, work)  # starts every worker
            return gather(outcomes)
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A spawned worker would run the caller's script again, and most have no `__main__` guard."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _process_pool(jobs: int) -> Executor:
    # Forking a process that has threads can deadlock. Ctrl-C ends a worker without a traceback.
    return ProcessPoolExecutor(
        jobs,
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_DFL),
    )
