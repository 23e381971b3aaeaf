"""Room for rules that call themselves, as a flood fill does, up to `guards.MOST_CALLS` levels deep."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from spatialpgg.games.rules.engine.guards import MOST_CALLS

STACK_BYTES = 2**29  # 10 kB for each level; only what is used takes memory
SPARE_LEVELS = 100  # for our own calls, below those of the rules
_SETTING = threading.Lock()  # the size of a new stack, and Python's limit, each hold for the whole process


def on_large_stack(function: Callable[..., None]) -> Callable[..., None]:
    """Return the compiled function, called in a thread of its own. A usual stack would overflow and crash."""

    def call(*arguments: Any) -> None:
        with ThreadPoolExecutor(1) as pool:
            with _SETTING:
                usual = threading.stack_size(STACK_BYTES)
                try:
                    outcome = pool.submit(function, *arguments)
                finally:
                    threading.stack_size(usual)
            outcome.result()

    return call


def with_raised_limit(function: Callable[..., None]) -> Callable[..., None]:
    """Return the plain function, called without Python's usual limit of 1000 levels."""

    def call(*arguments: Any) -> None:
        with _SETTING:
            usual = sys.getrecursionlimit()
            sys.setrecursionlimit(usual + MOST_CALLS + SPARE_LEVELS)
            try:
                function(*arguments)
            finally:
                sys.setrecursionlimit(usual)

    return call
