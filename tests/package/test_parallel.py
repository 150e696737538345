import math
import threading
import warnings

import pytest

from shockable.errors import ShockableError
from shockable.parallel import job_count, libraries_muted, map_with_progress


@pytest.mark.parametrize(("jobs", "processes"), [("1", False), ("2", False), ("2", True)])
def test_order_is_kept_and_errors_come_through(monkeypatch, jobs, processes):
    monkeypatch.setenv("SHOCKABLE_JOBS", jobs)
    assert map_with_progress(math.isqrt, [81, 4, 25], "roots", processes) == [9, 2, 5]
    with pytest.raises(ValueError, match="nonnegative"):
        map_with_progress(math.isqrt, [81, -1], "roots", processes)


@pytest.mark.parametrize("setting", ["0", "many", "-2"])
def test_a_bad_job_count_is_refused(monkeypatch, setting):
    monkeypatch.setenv("SHOCKABLE_JOBS", setting)
    with pytest.raises(ShockableError, match="SHOCKABLE_JOBS"):
        job_count()


def warn_as(module, message):
    warnings.warn_explicit(message, UserWarning, "library.py", 1, module)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("module", "message"),
    [("pydicom.valuerep", "Invalid value"), ("sklearn.neural_network", "Stochastic Optimizer")],
)
def test_a_muted_warning_stays_so_when_another_worker_restores_the_filters(
    monkeypatch, module, message
):
    monkeypatch.setenv("SHOCKABLE_JOBS", "2")
    step = threading.Barrier(2, timeout=60).wait
    before = warnings.filters.copy()

    def as_libraries_do():
        with warnings.catch_warnings():
            step()
            step()
        step()

    def warn_after_that():
        step()
        with libraries_muted:
            step()
            step()
            warn_as(module, message)

    map_with_progress(lambda work: work(), [as_libraries_do, warn_after_that], "racing")
    assert warnings.filters == before
    with pytest.raises(UserWarning, match=message):
        warn_as(module, message)


@pytest.mark.filterwarnings("error")
def test_other_warnings_come_through():
    with libraries_muted, pytest.raises(UserWarning, match="deprecated"):
        warn_as("sklearn.svm", "deprecated")
