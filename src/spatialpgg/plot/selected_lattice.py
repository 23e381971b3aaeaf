"""Which lattice a user means, by a selection from a run and perhaps the round of a snapshot."""

import json
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import xarray as xr

from spatialpgg.errors import Refusal
from spatialpgg.games.registry import game_of
from spatialpgg.model.description import trait_dims
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import dims_of
from spatialpgg.plot.arguments import check_choice, needing
from spatialpgg.plot.colouring import unshaded_traits
from spatialpgg.store.selectable import SEL_KEYWORDS

NOT_SNAPSHOTS = {"final_state", "final_raised", "initial_state"}  # variables over the lattice


class SelectedLattice(NamedTuple):
    run: xr.Dataset  # cut down to its lattices
    cells: np.ndarray  # or the values of the trait
    when: str  # its round, in words


def selected_lattice(run: xr.Dataset, snapshot: int | None, trait: str | None) -> SelectedLattice:
    game = game_of(run.attrs)
    site_dims = dims_of(game.lattice_in(run.attrs))
    run = _lattices_of_trait(game, run, site_dims, trait) if trait else _lattices_of_cells(game, run, site_dims)
    if not run.data_vars:
        raise Refusal("run: holds no lattice; keep final_state or the snapshots, with their dimensions x and y")
    cells, when = _pick_round(_single_run(run, site_dims), snapshot, trait)
    if not trait and cells.dtype.kind == "f":  # as after joining runs
        cells = cells.astype(int)
    return SelectedLattice(run, cells, when)


def _lattices_of_cells(game: Game, run: xr.Dataset, site_dims: tuple[str, ...]) -> xr.Dataset:
    wanted = set(run.data_vars)
    for name in unshaded_traits(game):
        wanted -= {name, f"final_{name}"}
    return _keep_lattices(run, wanted, site_dims)


def _lattices_of_trait(game: Game, run: xr.Dataset, site_dims: tuple[str, ...], trait: str) -> xr.Dataset:
    """Return the trait's snapshots, and its last values as `final_state`. A table counts with its mean."""
    final = f"final_{trait}"
    run = _keep_lattices(game.with_final_traits(run), {trait, final}, site_dims)
    table_dims = [dim for dim in trait_dims(trait, game.traits[trait]) if dim in run.dims]
    if table_dims:  # a mean over nothing would copy every snapshot
        run = run.mean(table_dims, keep_attrs=True)
    return run.rename({final: "final_state"}) if final in run else run


def _keep_lattices(run: xr.Dataset, wanted: set[Hashable], site_dims: tuple[str, ...]) -> xr.Dataset:
    """Drop all but the wanted variables that are over the sites. One slice of a cubic lattice will do."""
    needed_dims = set(site_dims) - {"z"}
    dropped = [name for name in run.data_vars if name not in wanted or not needed_dims <= set(run[name].dims)]
    return run.drop_vars(dropped)


def _single_run(run: xr.Dataset, site_dims: tuple[str, ...]) -> xr.Dataset:
    """Return it with no dimensions but the snapshots and the sites, in that order. Refuse several runs."""
    in_use = {dim for variable in run.data_vars.values() for dim in variable.dims}
    others = [dim for dim in run.dims if dim in in_use and dim not in ("snapshot", *site_dims)]
    for dim in others:
        if run.sizes[dim] > 1:
            first = run[dim][0].item()
            example = repr({dim: first}) if dim in SEL_KEYWORDS else f"{dim}={first}"
            raise Refusal(f"run: holds several runs; pick one, as in run.sel({example})")
    return run.squeeze(others).transpose(..., *site_dims, missing_dims="ignore")


def _pick_round(run: xr.Dataset, snapshot: int | None, trait: str | None) -> tuple[np.ndarray, str]:
    """Return the cells that are meant, and their round in words."""
    rounds = np.ravel(run["snapshot"]).tolist() if "snapshot" in run.coords else []
    if snapshot is not None:
        check_choice("snapshot", snapshot, rounds)
    elif not _snapshots_were_selected(run, rounds):
        if "time" in run.coords and run["time"].size == 1 and run["time"].item() in rounds:
            snapshot = run["time"].item()
        elif "final_state" in run:
            when = f"round {run.attrs['rounds']}" if "rounds" in run.attrs else "last round"
            return run["final_state"].to_numpy(), when

    if not rounds:
        return _snapshot_cells(run, -1, trait), "a snapshot, round unknown"
    if snapshot is None:
        snapshot = max(rounds)
    return _snapshot_cells(run, rounds.index(snapshot), trait), f"round {snapshot}"


def _snapshots_were_selected(run: xr.Dataset, rounds: list[int]) -> bool:
    """Whether it holds just one snapshot, or others than those of its run file."""
    if set(run.data_vars) <= NOT_SNAPSHOTS:
        return False
    if "snapshot" not in run.dims:
        return True
    stored = json.loads(run.attrs.get("parameters", "{}")).get("snapshots")
    return stored is not None and rounds != stored


def _snapshot_cells(run: xr.Dataset, place: int, trait: str | None) -> np.ndarray:
    """Pick a snapshot by its place, since a selection may have dropped the rounds."""
    if "snapshot" not in run.dims:
        run = run.expand_dims("snapshot")
    with needing("run", "a snapshot"):
        only = run.isel(snapshot=[place]).assign_coords(snapshot=[0])
        if trait:
            return only[trait].sel(snapshot=0).to_numpy()
        return game_of(run.attrs).snapshot(only, 0)
