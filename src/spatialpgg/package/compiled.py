"""Compilation with numba, and a cache of machine code that cannot be stale or mixed up.

numba's own cache misses edits to a function in another file, and two processes that add different signatures to one
index can swap them. So each function gets a directory for each state of the code, CPU and signature: whoever writes
there writes the same thing.
"""

import hashlib
import os
import pickle
import shutil
import sys
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs

from spatialpgg.errors import Refusal
from spatialpgg.package.code_digest import code_digest

Function = TypeVar("Function", bound=Callable[..., Any])

LOADING = threading.Lock()  # held while code is compiled or read, since that sets numba's global cache folder


def inlined(function: Function) -> Function:
    """Mark a function that compiled code calls. `function.py_func` is the plain Python."""
    return cast(Function, numba.njit(error_model="numpy", forceinline=True)(function))


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a function that is large or seldom called, and would only crowd its caller's registers."""
    return cast(Function, numba.njit(error_model="numpy")(function))


def compiled(function: Function, given_code: str = "") -> Function:
    """Mark a function that Python calls: it is compiled at its first call, and cached on disk.

    `given_code` names any code from outside the package that it calls.
    """
    variants: dict[tuple, Callable[..., Any]] = {}

    def call(*arguments: Any) -> Any:
        kinds = tuple(map(_kind, arguments))
        if kinds not in variants:
            with LOADING:
                variants[kinds] = _load(function, tuple(map(numba.typeof, arguments)), given_code)
        return variants[kinds](*arguments)

    return cast(Function, update_wrapper(call, function))


def check_enabled() -> None:
    if numba.config.DISABLE_JIT:
        raise Refusal("NUMBA_DISABLE_JIT is set, and the engines exist only as compiled code; unset it")


def _kind(argument: object) -> object:
    """Tell signatures apart; numba.typeof is too slow for every call."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, argument.flags.c_contiguous, argument.flags.writeable
    return len(argument) if type(argument) is tuple else getattr(argument, "_numba_type_", type(argument))


def _load(function: Callable[..., Any], signature: tuple, given_code: str) -> Callable[..., Any]:
    key = hashlib.sha256(f"{code_digest(function.__module__)} {_target()} {signature}{given_code}".encode()).hexdigest()
    root = os.environ.get("SPATIALPGG_CACHE") or platformdirs.user_cache_dir("spatialpgg")
    folder = Path(root) / f"{function.__name__}-{key[:20]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        writable = os.access(folder, os.W_OK)
    except OSError:
        writable = False
    elsewhere, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher = numba.njit(error_model="numpy", nogil=True, cache=writable)(function)
    finally:
        numba.config.CACHE_DIR = elsewhere
    try:
        dispatcher.compile(signature)
    except (EOFError, pickle.UnpicklingError, OSError):  # a file cut short by a crash, or a full or unreadable cache
        shutil.rmtree(folder, ignore_errors=True)
        if not dispatcher.signatures:  # else only the saving has failed
            dispatcher = numba.njit(error_model="numpy", nogil=True)(function)
            dispatcher.compile(signature)
    return dispatcher


@cache
def _target() -> str:
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_") and "THREAD" not in item[0])
    host = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return repr((sys.version_info[:2], numba.__version__, host, settings))
