"""spatialpgg show: what a run file holds, as text, as a picture or as CSV."""

import argparse
import os
from typing import TYPE_CHECKING

from spatialpgg import Refusal
from spatialpgg.cli.flags import add_choice_of_runs, add_command, chosen_runs
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.parsing import plain_letters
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
    parser.add_argument("--trait", type=plain_letters, help="colour the lattices by this trait, such as activity")
    parser.add_argument("--rules", type=entered, metavar="FILE", help="write the Python file of its game, to read it")
    parser.add_argument("--overwrite", action="store_true", help="replace those files if they exist")
    add_choice_of_runs(parser)


def show(given: argparse.Namespace) -> int:
    """look at a run file: its parameters, and how each run ended"""
    from spatialpgg.provenance.record import interpreting
    from spatialpgg.store import netcdf
    from spatialpgg.store.atomic import replacing
    from spatialpgg.store.stored_run import picks_of, recorded_run

    if given.plot and given.plot.suffix.lower() not in PICTURES:
        raise Refusal(f"plot: should end in {' or '.join(PICTURES)} (got {given.plot})")
    paths = [path for path in (given.file, given.plot, given.csv, given.rules) if path]
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise Refusal("the run file, --plot, --csv and --rules should be different files")
    places = {path: destination(path, given.overwrite) for path in paths[1:]}
    runs = netcdf.read(given.file)
    if runs.attrs["kind"] != "run":
        raise Refusal(f"{given.file} is no run file; spatialpgg trace leads to the runs behind it")
    if given.rules and "rules" not in runs.attrs:
        raise Refusal(f"rules: {given.file} was not made by rules in Python")
    with interpreting(given.file):
        if given.trait and not (given.plot and given.trait in game_of(runs.attrs).traits):
            raise Refusal(f"trait: goes with --plot; the game's are {', '.join(game_of(runs.attrs).traits) or 'none'}")
        runs = runs.isel(picks_of(recorded_run(runs, given.file), None, chosen_runs(given)))
        files = (
            {given.plot: _picture(runs, given.plot.suffix.lower(), given.palette, given.trait)} if given.plot else {}
        )
        files |= {given.csv: _series(runs)} if given.csv else {}
        files |= {given.rules: runs.attrs["rules"].encode()} if given.rules else {}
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
    shares, table = game.shown_by_default, outcomes(runs)
    table = table.assign(**{f"last {name}": game.series(runs, name)[..., -1].ravel() for name in shares})
    columns = [*game.axes, "seed", "survivors", *(f"last {name}" for name in shares), "verdict", "burn_in"]
    names = {game.sides.share: "mean", f"{game.sides.share}_error": "error"} if len(shares) == 1 else {}
    shown = table[[*columns, *names]].head(MOST_ROWS).rename(columns=names)
    options = ", ".join(f"{name} {about[name]}" for name in ("engine", *(option.name for option in game.options)))
    snapshots = " ".join(map(str, runs["snapshot"].to_numpy())) if "snapshot" in runs.dims else "none"
    lines = [
        f"{game.title}, {game.size_symbol} = {about['size']}, {about['rounds']} rounds, {about['start']} start",
        f"{options}, snapshots: {snapshots}",
        *([f"graph: {about['graph_file']}"] if "graph_file" in about else []),
        *(f"{key}: {about[key]}" for key in game.identity),
        f"made by {about['source']}, commit {about['commit'][:12]}, digest {about['digest'][:12]}\n",
        shown.to_string(index=False, na_rep="-", float_format=lambda number: f"{number:.6g}"),
    ]
    if len(table) > MOST_ROWS:
        own_flags = [f"--{name}" for name, parameter in game.parameters.items() if parameter.has_flag]
        flags = ", ".join(own_flags) or "--set NAME=VALUE"
        lines.append(f"and {len(table) - MOST_ROWS} more runs; pick some with {flags} or --seed")
    if (table["verdict"] == "unknown").any():
        lines.append(
            "\nNo mean is taken where the verdict is unknown: these players can move in step, so the recorded rounds\n"
            "may all meet one phase of a cycle. Simulate with --mean-of-all-rounds."
        )
    return "\n".join(lines)


def _picture(runs: "xr.Dataset", suffix: str, palette: str, trait: str | None) -> bytes:
    os.environ.pop("MPLBACKEND", None)  # a notebook's shell names one that this environment may lack
    from spatialpgg.plot.overview import overview
    from spatialpgg.plot.style import as_pdf, as_png, print_style

    with print_style(palette):
        return as_pdf([overview(runs, trait)], {}) if suffix == ".pdf" else as_png(overview(runs, trait), {})


def _series(runs: "xr.Dataset") -> bytes:
    from spatialpgg.store.tables import as_csv

    game = game_of(runs.attrs)
    shares = [game.short_names[name] for name in game.strategies if name in game.short_names]
    names = [*shares, *game.stored]
    dims = [dim for dim in runs[game.series_held[0]].dims if dim != "species"]
    series = runs.assign({name: (dims, game.series(runs, name)) for name in names})[names]
    return as_csv(series.to_dataframe(dims).reset_index()[[*game.axes, "seed", "time", *names]])
