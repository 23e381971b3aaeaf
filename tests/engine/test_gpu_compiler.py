"""NVIDIA's own compiler takes every kernel, and keeps the CPU's arithmetic. This needs no card."""

import ctypes
import importlib.util
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from gpu_runs import run_of

from spatialpgg.engine.gpu.card import COMPILER_OPTIONS
from spatialpgg.engine.gpu.launcher import method_for
from spatialpgg.games.gpu import USUAL, spec_of

H100 = SimpleNamespace(processors=132, most_threads=1024, shared_bytes=232_448)
PAPER = {"r": 4, "alpha": 0.5, "delta": 0.3}
INEXACT = re.compile(r"\b(?:fma|mad)\.\w+\.f\d+|\.ftz\.|\.approx\.|div\.full")
SUCCESS = 0


@pytest.fixture(scope="module")
def nvrtc():
    if sys.platform != "linux":
        pytest.skip("NVIDIA has no compiler for macOS")
    folders = importlib.util.find_spec("nvidia").submodule_search_locations
    libraries = [path for folder in folders for path in Path(folder).glob("*/lib/libnvrtc.so.*")]
    return ctypes.CDLL(str(libraries[0]))


def text_of(nvrtc, program, part):
    size = ctypes.c_size_t()
    nvrtc[f"nvrtcGet{part}Size"](program, ctypes.byref(size))
    text = ctypes.create_string_buffer(size.value)
    nvrtc[f"nvrtcGet{part}"](program, text)
    return text.value.decode()


def assembly_of(nvrtc, source, options):
    """Compile all the way to machine code, with no warning, and return the PTX."""
    program = ctypes.c_void_p()
    assert nvrtc.nvrtcCreateProgram(ctypes.byref(program), source.encode(), b"kernels.cu", 0, None, None) == SUCCESS
    encoded = (ctypes.c_char_p * len(options))(*[option.encode() for option in options])
    status = nvrtc.nvrtcCompileProgram(program, len(options), encoded)
    assert (status, text_of(nvrtc, program, "ProgramLog").strip()) == (SUCCESS, "")
    assembly = text_of(nvrtc, program, "PTX")
    nvrtc.nvrtcDestroyProgram(ctypes.byref(program))
    return assembly


def source_of(keys):
    run = run_of(**keys, rounds=1)
    (design,) = spec_of(run).designs(run)
    return method_for(design, H100, USUAL).source()


@pytest.mark.parametrize(
    ("keys", "architecture", "kernels"),
    [
        (PAPER | {"size": 468}, 90, {"find_levels", "sort_attempts", "play_levels"}),
        (PAPER | {"size": 50_000, "reading": "per_group/unless_raised"}, 90, {"play_claims"}),
        ({"game": "reward", "size": 200}, 75, {"find_levels", "sort_attempts", "play_levels"}),
        ({"game": "reward", "size": 999, "lattice": "kagome", "noise": 0, "mutation": 0.1}, 90, {"play_claims"}),
        ({"game": "reward", "size": 99, "lattice": "cubic", "update": "synchronous"}, 90, {"play_at_once"}),
    ],
)
def test_the_kernels_compile_with_exact_arithmetic(nvrtc, keys, architecture, kernels):
    assembly = assembly_of(nvrtc, source_of(keys), [*COMPILER_OPTIONS, f"-arch=sm_{architecture}"])
    assert set(re.findall(r"\.entry (\w+)", assembly)) == kernels
    assert INEXACT.findall(assembly) == []
    assert re.findall(r"\b(?:add|sub|mul)\.f\d+", assembly) == []  # without a rounding mode they may be fused later


def test_without_the_options_the_arithmetic_would_differ(nvrtc):
    source = source_of({"game": "reward", "size": 99, "update": "synchronous"})
    assert INEXACT.search(assembly_of(nvrtc, source, ["--std=c++17", "-arch=compute_90"]))
