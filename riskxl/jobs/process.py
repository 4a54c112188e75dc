"""Settings that speed up a process which does nothing but run riskxl."""

import gc
import os

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def tune_process() -> None:
    """Set garbage collection and BLAS threads for a process of riskxl's own.

    Call it before those libraries load, and never in a user's own program.
    """
    # numba and the reader make objects by the hundred thousand, and nearly all of them last.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Our matrices are tiny, and idle BLAS threads spin on the cores that the search needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
