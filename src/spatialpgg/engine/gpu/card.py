"""All that is asked of CuPy: memory, copies, compiling and launching. It is imported only when a card is opened."""

from functools import cache
from importlib.util import find_spec
from typing import Any, NamedTuple, Protocol

import numpy as np

from spatialpgg.errors import Refusal

# A fused multiplication and addition would round once where the CPU rounds twice.
COMPILER_OPTIONS = ("--std=c++17", "--fmad=false", "--ftz=false", "--prec-div=true")
OLDEST_CAPABILITY = 7
HOW_TO_INSTALL = "install it with pip install 'spatialpgg[gpu]', or in a clone use ./run --gpu COMMAND"
WARP = 32  # threads that move in step; a block has a whole number of them


class Memory(Protocol):
    """On the card. It is freed when the last reference to it goes."""

    ptr: int
    size: int


class Grid(NamedTuple):
    blocks: int
    threads: int  # in each block
    shared_bytes: int = 0  # for each block
    is_cooperative: bool = False  # all blocks are on the card at once, so that they can wait for each other


class Card:
    """Every call waits for the launches before it, and so raises their errors."""

    def __init__(self, cuda: Any) -> None:
        self._cuda = cuda
        self._modules: dict[str, Any] = {}
        properties = cuda.runtime.getDeviceProperties(cuda.runtime.getDevice())
        self.name: str = properties["name"].decode()
        self.capability: int = properties["major"]
        self.processors: int = properties["multiProcessorCount"]
        self.most_threads: int = properties["maxThreadsPerBlock"]
        self.shared_bytes: int = properties["sharedMemPerBlockOptin"]  # the most for one block

    def free_bytes(self) -> int:
        free, _ = self._cuda.runtime.memGetInfo()
        return free

    def allocate(self, size: int) -> Memory:
        """This passes CuPy's pool by, so what is freed is free, and a memory checker knows where it ends."""
        return self._cuda.Memory(size)

    def clear(self, address: int, size: int) -> None:
        self._cuda.runtime.memset(address, 0, size)

    def upload(self, array: np.ndarray) -> Memory:
        runtime = self._cuda.runtime
        array = np.ascontiguousarray(array)
        memory = self.allocate(array.nbytes)
        runtime.memcpy(memory.ptr, array.ctypes.data, array.nbytes, runtime.memcpyHostToDevice)
        return memory

    def download(self, address: int, shape: int | tuple[int, ...], dtype: Any) -> np.ndarray:
        runtime = self._cuda.runtime
        array = np.empty(shape, dtype)
        runtime.memcpy(array.ctypes.data, address, array.nbytes, runtime.memcpyDeviceToHost)
        return array

    def compile(self, source: str) -> Any:
        """Return the module. CuPy's RawKernel would not do: it always flushes tiny floats to 0, unlike the CPU."""
        if source not in self._modules:
            binary, _ = self._cuda.compiler.compile_using_nvrtc(source, COMPILER_OPTIONS)
            module = self._cuda.Module()
            module.load(binary)
            self._modules[source] = module
        return self._modules[source]

    def launch(self, module: Any, kernel: str, grid: Grid, *arguments: int) -> None:
        """Every argument of a kernel has 64 bits: it is an address or a u64."""
        driver = self._cuda.driver
        function = module.get_function(kernel)
        driver.funcSetAttribute(function.ptr, driver.CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES, grid.shared_bytes)
        function(
            (grid.blocks,),
            (grid.threads,),
            tuple(np.uint64(argument) for argument in arguments),
            shared_mem=grid.shared_bytes,
            enable_cooperative_groups=grid.is_cooperative,
        )
        self._cuda.runtime.deviceSynchronize()


@cache
def open_card() -> Card:
    """Return the first card that CUDA shows, or refuse."""
    try:
        from cupy import cuda
    except ImportError as error:
        why = "is not installed" if error.name == "cupy" else f"cannot be loaded ({_last_words(error)})"
        raise Refusal(f"device: a GPU is missing, since CuPy {why}; {HOW_TO_INSTALL}") from None
    try:
        card = Card(cuda)
    except RuntimeError as error:
        raise Refusal(
            f"device: a GPU is missing ({_last_words(error)}); use a machine with an NVIDIA card, "
            "install its driver beside spatialpgg[gpu], or choose the device cpu"
        ) from None
    try:
        cuda.nvrtc.getVersion()
    except (RuntimeError, OSError):
        raise Refusal(f"device: the GPU's compiler NVRTC is missing; {HOW_TO_INSTALL}") from None
    if card.capability < OLDEST_CAPABILITY:
        raise Refusal(f"device: the GPU {card.name} is too old; it needs compute capability {OLDEST_CAPABILITY}.0")
    return card


def check_installed() -> None:
    """Refuse if there is no CuPy. This much can be asked where there is no card, as on a cluster's login node."""
    if find_spec("cupy") is None:
        raise Refusal(f"device: a GPU is missing, since CuPy is not installed; {HOW_TO_INSTALL}")


def _last_words(error: Exception) -> str:
    """CuPy puts a page of advice before the cause."""
    return str(error.__cause__ or error).strip().rpartition("\n")[2]
