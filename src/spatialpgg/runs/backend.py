"""Who plays runs. Whoever wants some only says which, and a back end finds them in the store or simulates them."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import xarray as xr

from spatialpgg.model.run import Run


class Backend(Protocol):
    def add(self, runs: Sequence[Run]) -> None:
        """Ask for these runs. More may be added while it plays."""

    def play(self) -> Iterator[tuple[Run, xr.Dataset]]:
        """Yield each run with its result, in any order. They come a few at a time, since all may not fit the memory."""
