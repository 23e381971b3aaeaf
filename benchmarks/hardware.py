"""The machine and the software that a measurement was made on."""

import os
import platform
from pathlib import Path

import llvmlite.binding as llvm
import numba
import psutil


def has(feature: str) -> bool:
    return bool(llvm.get_host_cpu_features().get(feature))


def description() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    name = next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())
    vectors = "AVX-512" if has("avx512bw") else "AVX2" if has("avx2") else "no AVX2"
    return (
        f"{name} ({llvm.get_host_cpu_name()}, {vectors}), {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}, numba {numba.__version__}"
    )
