"""What a search is, and the loop that serves any number of them from one back end."""

from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple, Protocol, TypeVar

import pandas as pd
import xarray as xr

from spatialpgg.model.run import Run
from spatialpgg.runs.backend import Backend


class Request(NamedTuple):
    runs: list[Run]
    measure: Callable[[xr.Dataset], pd.DataFrame]  # gives all that the search needs to know of a finished run


class Played(NamedTuple):
    run: Run
    digest: str
    measured: pd.DataFrame


class Found(NamedTuple):
    """The runs that a study keeps."""

    stages: list[list[Played]]
    close_look: list[Played]  # at the lines of a phase diagram


Result = TypeVar("Result")
Requests = Generator[Request, list[Played], Result]


class Search(Protocol):
    def requests(self) -> Requests[Found]:
        """Yield the runs that are needed next, and be sent them in that order once they are played."""


def carry_out(searches: Sequence[Search], backend: Backend) -> list[Found]:
    """Return what each search has found. At each step the back end gets the runs of all of them at once."""
    under_way = {place: search.requests() for place, search in enumerate(searches)}
    requests = {place: next(steps) for place, steps in under_way.items()}
    found: dict[int, Found] = {}
    while requests:
        played = _played(list(requests.values()), backend)
        for place, request in list(requests.items()):
            try:
                requests[place] = under_way[place].send([played[run] for run in request.runs])
            except StopIteration as end:
                found[place] = end.value
                del requests[place]
    return [found[place] for place in under_way]


def _played(requests: Sequence[Request], backend: Backend) -> dict[Run, Played]:
    measure_of = {run: request.measure for request in requests for run in request.runs}
    played = {}
    for run, dataset in backend.play(list(measure_of)):
        played[run] = Played(run, dataset.attrs["digest"], measure_of[run](dataset))
    return played
