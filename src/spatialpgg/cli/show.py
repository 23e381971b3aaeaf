"""spatialpgg show: what a run file holds, as text, as a picture or as CSV."""

import argparse
import os
from typing import TYPE_CHECKING

from spatialpgg import Refusal
from spatialpgg.cli.flags import add_choice_of_runs, add_command, chosen_runs
from spatialpgg.games import game_of
from spatialpgg.inputs.paths import destination, entered

if TYPE_CHECKING:
    import xarray as xr

MOST_ROWS = 40
PICTURES = (".png", ".pdf")


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = add_command(commands, show, "sweep.nc", "sweep.nc --r 3.8 --seed 1 --plot run.png --csv run.csv")
    parser.add_argument("file", type=entered, metavar="RUN.nc", help="a run file")
    parser.add_argument("--plot", type=entered, metavar="FILE", help="draw the series and lattices, as .png or .pdf")
    parser.add_argument("--palette", default="paper", help="paper (the default) or colorblind")
    parser.add_argument("--csv", type=entered, metavar="FILE", help="write the time series")
    parser.add_argument("--overwrite", action="store_true", help="replace those files if they exist")
    add_choice_of_runs(parser)


def show(given: argparse.Namespace) -> int:
    """look at a run file: its parameters, and how each run ended"""
    from spatialpgg.store import netcdf
    from spatialpgg.store.atomic import replacing
    from spatialpgg.store.record import interpreting
    from spatialpgg.store.stored_run import picks_of, recorded_run

    if given.plot and given.plot.suffix.lower() not in PICTURES:
        raise Refusal(f"plot: should end in {' or '.join(PICTURES)} (got {given.plot})")
    paths = [path for path in (given.file, given.plot, given.csv) if path]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise Refusal("the run file, --plot and --csv should be different files")
    places = {path: destination(path, given.overwrite) for path in paths[1:]}
    runs = netcdf.read(given.file)
    if runs.attrs["kind"] != "run":
        raise Refusal(f"{given.file} is no run file; spatialpgg trace leads to the runs behind it")
    with interpreting(given.file):
        runs = runs.isel(picks_of(recorded_run(runs, given.file), None, chosen_runs(given)))
        files = {given.plot: _picture(runs, given.plot.suffix.lower(), given.palette)} if given.plot else {}
        files |= {given.csv: _series(runs)} if given.csv else {}
        account = _account(runs)
    print(f"{given.file}: {account}")
    for path, content in files.items():
        with replacing(places[path]) as partial:
            partial.write_bytes(content)
        print(f"Wrote {path}")
    return 0


def _account(runs: "xr.Dataset") -> str:
    from spatialpgg.analysis.outcomes import outcomes

    about, game = runs.attrs, game_of(runs.attrs)
    share, table = game.sides.share, outcomes(runs).assign(last=runs[game.sides.share].to_numpy()[..., -1].ravel())
    columns = [*game.axes, "seed", "survivors", "last", "verdict", "burn_in", share, f"{share}_error"]
    names = {"last": f"last {share}", share: "mean", f"{share}_error": "error"}
    shown = table[columns].head(MOST_ROWS).rename(columns=names)
    options = ", ".join(f"{name} {about[name]}" for name in ("engine", *(option.name for option in game.options)))
    snapshots = " ".join(map(str, runs["snapshot"].to_numpy())) if "snapshot" in runs.dims else "none"
    lines = [
        f"{game.title}, L = {about['size']}, {about['rounds']} rounds, {about['start']} start",
        f"{options}, snapshots: {snapshots}",
        f"made by {about['source']}, commit {about['commit'][:12]}, digest {about['digest'][:12]}\n",
        shown.to_string(index=False, na_rep="-", float_format=lambda number: f"{number:.6g}"),
    ]
    if len(table) > MOST_ROWS:
        lines.append(f"and {len(table) - MOST_ROWS} more runs; pick some with --{', --'.join(game.axes)} or --seed")
    return "\n".join(lines)


def _picture(runs: "xr.Dataset", suffix: str, palette: str) -> bytes:
    os.environ.pop("MPLBACKEND", None)  # a notebook's shell names one that this environment may lack
    from spatialpgg.plot.overview import overview
    from spatialpgg.plot.style import as_pdf, as_png, print_style

    with print_style(palette):
        return as_pdf([overview(runs)], {}) if suffix == ".pdf" else as_png(overview(runs), {})


def _series(runs: "xr.Dataset") -> bytes:
    from spatialpgg.store.tables import as_csv

    game = game_of(runs.attrs)
    table = runs[list(game.stored)].to_dataframe(runs[game.sides.share].dims).reset_index()
    return as_csv(table[[*game.axes, "seed", "time", *game.stored]])
