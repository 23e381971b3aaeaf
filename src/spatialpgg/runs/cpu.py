"""What this CPU offers a run: its cores, and the lanes that pay."""

import os

import llvmlite.binding as llvm
import numba

from spatialpgg.runs.batch_shape import BatchShape

LANES_WITHOUT_AVX512 = 32  # more spill out of the registers, and take longer than two batches do


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # macOS has none
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def most_lanes(shape: BatchShape) -> int:
    """Return the most lattices that are worth playing at once."""
    widest = shape.engine.widths[-1]
    if "+avx512bw" in _cpu_features():
        return widest
    return min(widest, LANES_WITHOUT_AVX512)


def _cpu_features() -> str:
    """Return those of the CPU that numba compiles for, which the user may have set."""
    if numba.config.CPU_FEATURES is not None:
        return numba.config.CPU_FEATURES
    return llvm.get_host_cpu_features().flatten()
