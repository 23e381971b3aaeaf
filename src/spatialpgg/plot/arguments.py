"""Taking the arguments of the plots that users call."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import xarray as xr
from matplotlib.axes import Axes

from spatialpgg.errors import Refusal


def given_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here, as it may start a window system

    _, new = plt.subplots(layout="constrained")
    return new


def as_dataset(key: str, selection: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """Return a selection of runs as a Dataset, and refuse an empty one. `key` is the name of the argument."""
    for dim, size in selection.sizes.items():
        if size == 0:
            raise Refusal(f"{key}: the selection holds no {dim}")
    if isinstance(selection, xr.DataArray):
        return selection.to_dataset(name=selection.name or "unnamed", promote_attrs=True)
    return selection


def check_choice(key: str, value: object, choices: Collection) -> None:
    if value in choices:
        return
    if not choices:
        raise Refusal(f"{key}: there is none to choose from (got {value})")
    raise Refusal(f"{key}: should be one of {', '.join(map(str, choices))} (got {value})")


@contextmanager
def needing(key: str, what: str) -> Iterator[None]:
    """Refuse the argument `key` if, within, it turns out to lack a variable."""
    try:
        yield
    except KeyError as error:
        first_sentence = str(error.args[0]).split(".")[0]
        raise Refusal(f"{key}: lacks what {what} is made from ({first_sentence})") from None
