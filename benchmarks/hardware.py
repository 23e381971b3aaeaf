"""The machine and the software that a measurement was made on."""

import os
import platform
from pathlib import Path

import llvmlite.binding as llvm
import numba
import psutil

import spatialpgg


def cpu_has(feature: str) -> bool:
    return bool(llvm.get_host_cpu_features().get(feature))


def description() -> str:
    gigabytes = psutil.virtual_memory().total / 1e9
    return (
        f"spatialpgg {spatialpgg.__version__} on {_cpu_model()} ({llvm.get_host_cpu_name()}, {_widest_vectors()}), "
        f"{os.cpu_count()} cores, {gigabytes:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}, numba {numba.__version__}"
    )


def _cpu_model() -> str:
    """Return the name that Linux lists, or else only the architecture."""
    listing = Path("/proc/cpuinfo")
    if listing.exists():
        for line in listing.read_text().splitlines():
            if line.startswith("model name"):
                return line.split(":")[1].strip()
    return platform.machine()


def _widest_vectors() -> str:
    if cpu_has("avx512bw"):
        return "AVX-512"
    if cpu_has("avx2"):
        return "AVX2"
    return "no AVX2"
