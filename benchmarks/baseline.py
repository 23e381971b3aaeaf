"""Build `baseline.c`, and call it."""

import ctypes
import os
import subprocess
import tempfile
import time
from ctypes import c_double, c_int, c_uint64, c_void_p
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from spatialpgg.games.punishment.parameters import Point

COMPILER = os.environ.get("CC", "cc")
FLAGS = ("-O3", "-march=native")


class TimedPlay(NamedTuple):
    lattice: np.ndarray  # after the attempts
    seconds: float  # of CPU time, without setting up


def play(
    start: np.ndarray,
    round_: int,
    point: Point,
    adaptive: bool,
    seed: int,
    attempts: int,
    game: Literal["punishment", "reward"] = "punishment",
    tau: float = 0,
) -> TimedPlay:
    """Make some attempts to imitate, from the lattice after a round. In `reward`, changing strategy costs `tau`."""
    library = _build_library()
    lattice = start.astype(np.int8, order="C")  # a copy, which C changes in place
    neighbours = np.empty((start.size, 4), np.intc)  # which C fills
    side = len(start)
    handle = library.new_game(lattice.ctypes.data, neighbours.ctypes.data, side, adaptive, *point, seed, round_)

    began = time.process_time()
    if game == "reward":
        library.advance_reward(handle, attempts, tau)
    else:
        library.advance(handle, attempts)
    seconds = time.process_time() - began

    library.free_game(handle)
    return TimedPlay(lattice, seconds)


def description() -> str:
    answer = subprocess.run([COMPILER, "--version"], capture_output=True, text=True, check=True)
    version = answer.stdout.splitlines()[0]
    return f"{version} with `{' '.join(FLAGS)}`"


def build(source: Path) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "baseline.so")
        subprocess.run([COMPILER, *FLAGS, "-shared", "-fPIC", source, "-o", built, "-lm"], check=True)
        return ctypes.CDLL(str(built))


@cache
def _build_library() -> ctypes.CDLL:
    library = build(Path(__file__).with_suffix(".c"))
    library.new_game.argtypes = [
        c_void_p,  # the lattice
        c_void_p,  # the table of neighbours
        c_int,  # L
        c_int,  # whether punishment is adaptive
        c_double,  # r
        c_double,  # α
        c_double,  # Δ
        c_double,  # K
        c_uint64,  # the seed
        c_uint64,  # the round
    ]
    library.new_game.restype = c_void_p
    library.advance.argtypes = [c_void_p, c_uint64]
    library.advance_reward.argtypes = [c_void_p, c_uint64, c_double]
    library.free_game.argtypes = [c_void_p]
    return library
