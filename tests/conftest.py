import os

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from solvers import Monitor
from solvers.solving import prepare_solvers

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
# Hypothesis also draws literals from the modules imported so far, so its examples would depend on the order of tests.
providers._get_local_constants = providers.Constants

# The tests start their own services, and must never reach the developer's.
for name in ("DATABASE_URL", "CELERY_BROKER_URL", "SORTIE_SECRET_KEY", "SORTIE_DATA_DIR", "SORTIE_ALLOWED_HOSTS"):
    os.environ.pop(name, None)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SORTIE_TESTS_MUST_RUN"):
        report.outcome = "failed"
        report.longrepr = f"No test may skip in CI: {report.longrepr[-1]}"
    return report


def pytest_collection_modifyitems(items):
    """The slow system tests go first, so that no core idles at the end while one of them runs."""
    items.sort(key=lambda item: not item.nodeid.startswith("tests/system/"))


def pytest_sessionstart(session):
    """Compile the solvers once, rather than in each of the test processes."""
    if session.config.getoption("numprocesses", None) and not hasattr(session.config, "workerinput"):
        prepare_solvers(Monitor())
