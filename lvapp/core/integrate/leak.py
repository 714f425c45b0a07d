"""Works round a memory leak in SciPy 1.17, whose LSODA never frees its two work arrays.

Each step adds a reference to them that is never dropped, so every solver would leave a few
kilobytes behind, and a class would fill a server within the hour. Solvers here borrow arrays that
are used again. This is the one place that touches a private attribute of a library. Delete it once
`tests/core/test_driver.py` passes without it.
"""

import threading

import numpy as np
import scipy
from scipy.integrate import LSODA

_LEAKS = scipy.__version__.startswith("1.17.")
_own = threading.local()


def lend_work_arrays(solver: LSODA) -> None:
    """Give a new solver this thread's work arrays. Its earlier solvers must not step again."""
    if not _LEAKS:
        return
    integrator = solver._lsoda_solver._integrator
    for place, name in ((4, "rwork"), (5, "iwork")):
        fresh, kept = getattr(integrator, name), getattr(_own, name, np.empty(0))
        if len(kept) < len(fresh):
            setattr(_own, name, kept := np.tile(fresh, 2))
        kept[: len(fresh)] = fresh
        setattr(integrator, name, kept)
        integrator.call_args[place] = kept
