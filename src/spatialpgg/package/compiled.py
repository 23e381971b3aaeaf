"""Compilation with numba, and a cache of machine code that cannot be stale or mixed up.

numba's own cache misses edits to a function in another file, and two processes that add different signatures to one
index can swap them. So each function gets a directory for each state of the code, CPU and signature: whoever writes
there writes the same thing. Copies of the package share these directories, wherever they lie.
"""

import hashlib
import os
import pickle
import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.caching import UserProvidedCacheLocator

from spatialpgg.errors import Refusal
from spatialpgg.package.cache_folder import private_folder
from spatialpgg.provenance.code_digest import code_digest

Function = TypeVar("Function", bound=Callable[..., Any])

LOADING = threading.Lock()  # held while code is compiled or read, since that sets numba's global cache folder


def inlined(function: Function) -> Function:
    """Mark a function that compiled code calls. `function.py_func` is the plain Python."""
    return cast(Function, numba.njit(error_model="numpy", forceinline=True)(function))


def subroutine(function: Function) -> Function:
    """Like `inlined`, for a function that is large or seldom called, and would only crowd its caller's registers."""
    return cast(Function, numba.njit(error_model="numpy")(function))


def compiled(function: Function, given_code: str = "", is_cached: bool = True) -> Function:
    """Mark a function that Python calls: it is compiled at its first call, and cached on disk.

    `given_code` names any code from outside the package that it calls.
    """
    variants: dict[tuple, Callable[..., Any]] = {}  # by the types of the arguments

    def call(*arguments: Any) -> Any:
        types = tuple(map(_quick_type, arguments))
        if types not in variants:
            with LOADING:
                signature = tuple(map(numba.typeof, arguments))
                folder = _cache_folder(function, signature, given_code) if is_cached else None
                variants[types] = _load_or_compile(function, signature, folder)
        return variants[types](*arguments)

    return cast(Function, update_wrapper(call, function))


def check_enabled() -> None:
    """Refuse to go on if numba has been switched off."""
    if numba.config.DISABLE_JIT:
        raise Refusal("NUMBA_DISABLE_JIT is set, and the engines exist only as compiled code; unset it")


def _quick_type(argument: object) -> object:
    """Return enough of an argument's type to tell signatures apart. numba.typeof is too slow for every call."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, argument.flags.c_contiguous, argument.flags.writeable
    if type(argument) is tuple:
        return len(argument)
    return getattr(argument, "_numba_type_", type(argument))


def _cache_folder(function: Callable[..., Any], signature: tuple, given_code: str) -> Path | None:
    """Return the folder for just this code, CPU and signature, or None if there is no safe one."""
    identity = f"{code_digest(function.__module__)} {_compiler_and_cpu()} {signature}{given_code}"
    key = hashlib.sha256(identity.encode()).hexdigest()
    return private_folder(f"{function.__name__}-{key[:20]}")


@cache
def _compiler_and_cpu() -> str:
    """Describe all that machine code depends on, beside its source."""
    settings = []
    for name, value in sorted(os.environ.items()):
        if name.startswith("NUMBA_") and "THREAD" not in name:
            settings.append((name, value))
    cpu = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return repr((sys.version_info[:2], numba.__version__, np.__version__, llvm.llvm_version_info, cpu, settings))


def _load_or_compile(function: Callable[..., Any], signature: tuple, folder: Path | None) -> Callable[..., Any]:
    """Return the function as machine code. A cache that fails is deleted, and the work goes on without it."""
    dispatcher = _dispatcher(function, folder)
    try:
        dispatcher.compile(signature)
    except (EOFError, pickle.UnpicklingError, OSError):  # a file cut short by a crash, or a full or unreadable cache
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
        if not dispatcher.signatures:  # else only the saving has failed
            dispatcher = _dispatcher(function, None)
            dispatcher.compile(signature)
    return dispatcher


def _dispatcher(function: Callable[..., Any], folder: Path | None) -> Any:
    """Return numba's function, which keeps its code in this folder or nowhere."""
    dispatcher = numba.njit(error_model="numpy", nogil=True)(function)
    if folder is None:
        return dispatcher

    usual_settings = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR = str(folder)
    # With its own locators, numba would turn to folders that have not been checked, such as the package's.
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_FolderLocator.__name__}"
    try:
        with suppress(RuntimeError):  # it cannot write to the folder
            dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = usual_settings
    return dispatcher


class _FolderLocator(UserProvidedCacheLocator):
    """Lets the folder alone identify the code. numba would add the source file's path, its state and a line number."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""

    def get_source_stamp(self) -> None:
        return None

    def get_disambiguator(self) -> str:
        return "code"
