"""Loads the kernels before the clock starts, by running them on a scenario with one point."""

import numpy as np

from solvers.aco.warmup import one_point_instance
from solvers.compiler import is_cached
from solvers.exact.branching import Branch
from solvers.exact.kernels.labels import advance
from solvers.exact.sorties.pool import Pool
from solvers.exact.sorties.pricing import Pricer
from solvers.exact.sorties.rows import Rows
from solvers.monitor import COMPILING, Monitor


def load_kernels(monitor: Monitor) -> None:
    import solvers.exact.proof  # noqa: F401

    if getattr(advance, "signatures", None):
        return
    if not is_cached(advance):
        monitor.log(COMPILING)
    instance = one_point_instance()
    pool, (allowed, is_restricted) = Pool(Rows(instance)), Branch.root(instance).allowed(instance)
    pricer, prices = Pricer(pool, lambda: False), pool.rows.prices(np.zeros(len(pool.rows.upper)))
    pricer.restrict(allowed, is_restricted)
    pool.as_columns(pricer.guess(prices).found)
    pool.values(pool.within(allowed), prices)
