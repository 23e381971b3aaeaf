"""A small GPU on the CPU, in CuPy's place. g++ compiles the very kernels, with cuda_on_cpu.h before them.

It has only the calls that `spatialpgg.engine.gpu.card` makes, and refuses what a card would refuse.
"""

import ctypes
import hashlib
import os
import subprocess
import tempfile
import weakref
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from spatialpgg.package.cache_folder import private_folder

HEADER = Path(__file__).with_name("cuda_on_cpu.h")
FLAGS = ("-std=c++17", "-O1", "-ffp-contract=off", "-fno-strict-aliasing", "-shared", "-fPIC", "-x", "c++")
PROPERTIES = {
    "name": b"stand-in on the CPU",
    "major": 9,
    "multiProcessorCount": 4,
    "maxThreadsPerBlock": 64,
    "sharedMemPerBlockOptin": 2**16,
}
SHARED_BYTES_WITHOUT_ASKING = 0  # a card gives 48 KiB, which no small test would exceed
FAULTS = (
    "",
    "its threads wait for ever",
    "its threads wait at different barriers",
    "it wrote beyond its shared memory",
)
ALIGNMENT = 256
GARBAGE = 0xA5
TO_DEVICE, TO_HOST = 1, 2
MOST_SHARED_BYTES = 8  # the number of that attribute of a function

total_bytes = 2**28
_allocations = weakref.WeakSet()
_allowed_shared_bytes = {}


class Memory:
    """It begins as garbage, and has more of that on both sides, which no kernel may touch."""

    def __init__(self, size):
        if size > _memory_info()[0]:
            raise RuntimeError("cudaErrorMemoryAllocation: out of memory")
        self.size = size
        self._bytes = np.full(size + 3 * ALIGNMENT, GARBAGE, np.uint8)
        self._first = ALIGNMENT + -self._bytes.ctypes.data % ALIGNMENT
        self.ptr = self._bytes.ctypes.data + self._first
        _allocations.add(self)

    def has_untouched_margins(self):
        margins = np.concatenate([self._bytes[: self._first], self._bytes[self._first + self.size :]])
        return (margins == GARBAGE).all()


def _memory_info():
    return total_bytes - sum(memory.size for memory in _allocations), total_bytes


def _check_allocated(address, size):
    assert type(address) is int
    assert any(memory.ptr <= address and address + size <= memory.ptr + memory.size for memory in _allocations)


def _copy(to, source, size, direction):
    _check_allocated(to if direction == TO_DEVICE else source, size)
    ctypes.memmove(to, source, size)


def _fill(address, value, size):
    _check_allocated(address, size)
    ctypes.memset(address, value, size)


def _compile(source, options):
    """Return the path of a library, in place of the card's machine code."""
    text = HEADER.read_text() + source
    name = hashlib.sha256(repr((text, FLAGS)).encode()).hexdigest()[:32]
    folder = private_folder("gpu-stand-in") or Path(tempfile.mkdtemp())
    library = folder / f"{name}.so"
    if not library.exists():
        unfinished = folder / f"{name}-{os.getpid()}.partial"
        subprocess.run(["g++", *FLAGS, "-", "-o", unfinished], input=text, text=True, check=True)
        unfinished.replace(library)
    return bytes(library), None


class Module:
    def load(self, binary):
        self._library = ctypes.CDLL(os.fsdecode(binary))

    def get_function(self, name):
        return Function(self._library, name)


class Function:
    def __init__(self, library, name):
        self._library = library
        self._name = name
        self.ptr = ctypes.cast(library[name], ctypes.c_void_p).value

    def __call__(self, grid, block, args, shared_mem=0, enable_cooperative_groups=False):
        (blocks,), (threads,) = grid, block
        assert 0 < blocks < 2**31
        assert threads in range(32, PROPERTIES["maxThreadsPerBlock"] + 1, 32)
        assert shared_mem <= _allowed_shared_bytes.get(self.ptr, SHARED_BYTES_WITHOUT_ASKING)
        assert not enable_cooperative_groups or blocks <= PROPERTIES["multiProcessorCount"]
        assert all(type(argument) is np.uint64 for argument in args)

        words = (ctypes.c_uint64 * 2)(*map(int, args))
        kernel = ctypes.c_void_p(self.ptr)
        fault = self._library.launch(kernel, blocks, threads, shared_mem, enable_cooperative_groups, words)
        assert not fault, f"{self._name}: {FAULTS[fault]}"
        assert all(memory.has_untouched_margins() for memory in _allocations), f"{self._name} wrote out of bounds"


def _set_attribute(function, attribute, value):
    assert attribute == MOST_SHARED_BYTES
    assert value <= PROPERTIES["sharedMemPerBlockOptin"]
    _allowed_shared_bytes[function] = value


cuda = SimpleNamespace(
    Memory=Memory,
    Module=Module,
    compiler=SimpleNamespace(compile_using_nvrtc=_compile),
    nvrtc=SimpleNamespace(getVersion=lambda: (12, 9)),
    driver=SimpleNamespace(
        funcSetAttribute=_set_attribute,
        CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES=MOST_SHARED_BYTES,
    ),
    runtime=SimpleNamespace(
        getDevice=lambda: 0,
        getDeviceProperties=lambda device: PROPERTIES,
        deviceSynchronize=lambda: None,
        memGetInfo=_memory_info,
        memcpy=_copy,
        memset=_fill,
        memcpyHostToDevice=TO_DEVICE,
        memcpyDeviceToHost=TO_HOST,
    ),
)
