"""The means to compile loops, and random numbers for them.

numba keeps compiled code on disk and renews it when the function's own file changes. After
changing this file, delete the `__pycache__` folders: callers in other files hold the old code.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Random = NDArray[np.uint64]

# In compiled code, `int` leaves an unsigned number unsigned, and a literal gets a type of its own
# for which each callee is compiled again. This gives a plain integer.
signed = cast(Callable[[int], int], np.int64)


_OPTIONS = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


def _compile(function: Function, **options: bool) -> Function:
    options |= _OPTIONS
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:  # No folder can be written, so every run compiles afresh.
        return cast(Function, numba.njit(error_model="numpy", **options)(function))


def compiled_loop(function: Function) -> Function:
    """Compile at first use. The function releases the GIL, so threads run it side by side.

    It may create no array: without reference counts, passing a bundle of arrays is free, and
    compiling is much quicker.
    """
    return _compile(function)


def inner_loop(function: Function) -> Function:
    """Like `compiled_loop`, for a function that only compiled code calls: it compiles quicker."""
    return _compile(function, no_cpython_wrapper=True)


def inlined_loop(function: Function) -> Function:
    """Like `inner_loop`, for one so short that passing it bundles of arrays would take longer."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def callable_from_loops(*functions: Callable[..., Any], inlined: bool = False) -> None:
    """Let compiled code call these plain functions, which stay as they are for plain Python."""
    for function in functions:
        register_jitable(error_model="numpy", forceinline=inlined, **_OPTIONS)(function)


def random_stream(*keys: int) -> Random:
    """The state of a random stream, the same for the same keys."""
    return np.random.SeedSequence(keys).generate_state(1, np.uint64).astype(np.uint64)


@compiled_loop
def uniform(random: Random) -> float:
    """The stream's next number in [0, 1), by SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@compiled_loop
def below(random: Random, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(random) * count)
