"""Builds `baseline.c` and calls it."""

import ctypes
import os
import subprocess
import tempfile
import time
from ctypes import c_double, c_int, c_uint64, c_void_p
from functools import cache
from pathlib import Path

import numpy as np

from spatialpgg.games.punishment.parameters import Point

COMPILER = os.environ.get("CC", "cc")
FLAGS = ("-O3", "-march=native")


@cache
def library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "baseline.so")
        source = Path(__file__).with_suffix(".c")
        subprocess.run([COMPILER, *FLAGS, "-shared", "-fPIC", source, "-o", built, "-lm"], check=True)
        loaded = ctypes.CDLL(str(built))
    loaded.new_game.argtypes = [c_void_p] * 2 + [c_int] * 2 + [c_double] * 4 + [c_uint64] * 2
    loaded.new_game.restype = c_void_p
    loaded.advance.argtypes, loaded.free_game.argtypes = [c_void_p, c_uint64], [c_void_p]
    loaded.advance_reward.argtypes = loaded.advance.argtypes
    return loaded


def play(
    start: np.ndarray, round_: int, point: Point, adaptive: bool, seed: int, attempts: int, rules: str = "advance"
) -> tuple[np.ndarray, float]:
    """Go on from the lattice after a round. Return the new one, and the CPU seconds without those of setting up."""
    lattice, neighbours = start.astype(np.int8, order="C"), np.empty((start.size, 4), np.intc)
    game = library().new_game(lattice.ctypes.data, neighbours.ctypes.data, len(start), adaptive, *point, seed, round_)
    began = time.process_time()
    getattr(library(), rules)(game, attempts)
    seconds = time.process_time() - began
    library().free_game(game)
    return lattice, seconds


def description() -> str:
    version = subprocess.run([COMPILER, "--version"], capture_output=True, text=True, check=True).stdout
    return f"{version.splitlines()[0]} with `{' '.join(FLAGS)}`"
