"""spatialpgg show: what a run file holds, as text, as a picture or as CSV."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from spatialpgg import Refusal
from spatialpgg.cli.flags import Commands, add_choice_of_runs, add_command, chosen_runs
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.parsing import plain_letters
from spatialpgg.inputs.paths import destination, entered
from spatialpgg.model.game import Game

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

MOST_ROWS = 40
PICTURE_SUFFIXES = (".png", ".pdf")
UNKNOWN_VERDICT = """
No mean is taken where the verdict is unknown: these players can move in step, so the recorded rounds
may all meet one phase of a cycle. Simulate with --mean-of-all-rounds."""


def add_to(commands: Commands) -> None:
    parser = add_command(
        commands,
        show,
        summary="look at a run file: its parameters, and how each run ended",
        examples=["sweep.nc", "sweep.nc --r 3.8 --seed 1 --plot run.png --csv run.csv"],
    )
    parser.add_argument("file", type=entered, metavar="RUN.nc", help="a run file")
    parser.add_argument("--plot", type=entered, metavar="FILE", help="draw the series and lattices, as .png or .pdf")
    parser.add_argument("--palette", default="paper", help="paper (the default) or colorblind")
    parser.add_argument("--csv", type=entered, metavar="FILE", help="write the time series, or a block's endings")
    parser.add_argument("--trait", type=plain_letters, help="colour the lattices by this trait, such as activity")
    parser.add_argument("--rules", type=entered, metavar="FILE", help="write the Python file of its game, to read it")
    parser.add_argument("--overwrite", action="store_true", help="replace those files if they exist")
    add_choice_of_runs(parser)


def show(given: argparse.Namespace) -> int:
    """Print the account and write the files. All are worked out first, so a refusal leaves none behind."""
    from spatialpgg.provenance.record import interpreting
    from spatialpgg.store import netcdf
    from spatialpgg.store.atomic import replacing
    from spatialpgg.store.stored_run import picks_of, recorded_run

    destinations = _checked_destinations(given)
    runs = netcdf.read(given.file)
    with interpreting(given.file):
        _check_request(given, runs)
        picks = picks_of(recorded_run(runs, given.file), None, chosen_runs(given))
        runs = runs.isel(picks)
        contents = _contents_of_files(given, runs)
        account = _account(runs)

    print(f"{given.file}: {account}")
    for path, content in contents.items():
        with replacing(destinations[path]) as temporary:
            temporary.write_bytes(content)
        print(f"Wrote {path}")
    return 0


def _checked_destinations(given: argparse.Namespace) -> dict[Path, Path]:
    """Return where each file that was asked for will be written."""
    if given.plot and given.plot.suffix.lower() not in PICTURE_SUFFIXES:
        raise Refusal(f"plot: should end in {' or '.join(PICTURE_SUFFIXES)} (got {given.plot})")
    outputs = [path for path in (given.plot, given.csv, given.rules) if path]
    real_paths = [os.path.realpath(path) for path in (given.file, *outputs)]
    if len(set(real_paths)) < len(real_paths):
        raise Refusal("the run file, --plot, --csv and --rules should be different files")
    return {path: destination(path, given.overwrite) for path in outputs}


def _check_request(given: argparse.Namespace, runs: "xr.Dataset") -> None:
    if runs.attrs["kind"] != "run":
        raise Refusal(f"{given.file} is no run file; spatialpgg trace leads to the runs behind it")
    if given.plot and _is_block(runs):
        raise Refusal(
            f"plot: {given.file} is a block of seeds, and holds only how each ended; "
            "to see one, give its seed and these settings to spatialpgg simulate"
        )
    if given.rules and "rules" not in runs.attrs:
        raise Refusal(f"rules: {given.file} was not made by rules in Python")
    if given.trait:
        traits = game_of(runs.attrs).traits
        if not given.plot or given.trait not in traits:
            raise Refusal(f"trait: goes with --plot; the game's are {', '.join(traits) or 'none'}")


def _is_block(runs: "xr.Dataset") -> bool:
    return "seeds_in_block" in runs.attrs


def _contents_of_files(given: argparse.Namespace, runs: "xr.Dataset") -> dict[Path, bytes]:
    contents = {}
    if given.plot:
        contents[given.plot] = _picture(runs, given.plot.suffix.lower(), given.palette, given.trait)
    if given.csv:
        contents[given.csv] = _endings_as_csv(runs) if _is_block(runs) else _series_as_csv(runs)
    if given.rules:
        contents[given.rules] = runs.attrs["rules"].encode()
    return contents


def _account(runs: "xr.Dataset") -> str:
    """Return the text that says what the runs are, and how each ended."""
    game = game_of(runs.attrs)
    table = _ending_table(runs) if _is_block(runs) else _outcome_table(runs, game)
    shown = table.head(MOST_ROWS).to_string(index=False, na_rep="-", float_format="{:.6g}".format)
    lines = [*_settings_lines(runs, game), "", shown]
    if len(table) > MOST_ROWS:
        own_flags = [f"--{name}" for name, parameter in game.parameters.items() if parameter.has_flag]
        flags = ", ".join(own_flags) or "--set NAME=VALUE"
        lines.append(f"and {len(table) - MOST_ROWS} more runs; pick some with {flags} or --seed")
    if not _is_block(runs) and (table["verdict"] == "unknown").any():
        lines.append(UNKNOWN_VERDICT)
    return "\n".join(lines)


def _settings_lines(runs: "xr.Dataset", game: Game) -> list[str]:
    about = runs.attrs
    option_names = ["engine", *(option.name for option in game.options if option.name in about)]
    options = ", ".join(f"{name} {about[name]}" for name in option_names)
    snapshots = "none"
    if "snapshot" in runs.dims:
        snapshots = " ".join(map(str, runs["snapshot"].to_numpy()))

    lines = [
        f"{game.title}, {game.size_symbol} = {about['size']}, {about['rounds']} rounds, {about['start']} start",
        f"{options}, snapshots: {snapshots}",
    ]
    if "graph_file" in about:
        lines.append(f"graph: {about['graph_file']}")
    lines += [f"{key}: {about[key]}" for key in game.identity]
    lines.append(f"made by {about['source']}, commit {about['commit'][:12]}, digest {about['digest'][:12]}")
    return lines


def _outcome_table(runs: "xr.Dataset", game: Game) -> "pd.DataFrame":
    """Return a row for each run. Where only one share is shown, there is room for its mean and error too."""
    from spatialpgg.analysis.outcomes import outcomes

    shares = game.shown_by_default
    last_values = {f"last {name}": game.series(runs, name)[..., -1].ravel() for name in shares}
    table = outcomes(runs).assign(**last_values)
    columns = [*game.axes, "seed", "survivors", *last_values, "verdict", "burn_in"]
    short_titles = {}
    if len(shares) == 1:
        short_titles = {game.sides.share: "mean", f"{game.sides.share}_error": "error"}
    table = table[[*columns, *short_titles]]
    would_hide_a_parameter = any(title in game.axes for title in short_titles.values())
    return table if would_hide_a_parameter else table.rename(columns=short_titles)


def _ending_table(block: "xr.Dataset") -> "pd.DataFrame":
    """Return a row for each run of a block."""
    from spatialpgg.analysis.fixation import endings_in

    labels = [*game_of(block.attrs).axes, "seed"]
    columns = {name: block[name].broadcast_like(block["absorbed"]).to_numpy().ravel() for name in labels}
    endings = endings_in(block)
    return endings.assign(**columns)[[*labels, *endings]]


def _endings_as_csv(block: "xr.Dataset") -> bytes:
    from spatialpgg.store.tables import as_csv

    return as_csv(_ending_table(block))


def _picture(runs: "xr.Dataset", suffix: str, palette: str, trait: str | None) -> bytes:
    os.environ.pop("MPLBACKEND", None)  # a notebook's shell names one that this environment may lack
    from spatialpgg.plot.overview import overview
    from spatialpgg.plot.style import as_pdf, as_png, print_style

    with print_style(palette):
        figure = overview(runs, trait)
        if suffix == ".pdf":
            return as_pdf([figure], {})
        return as_png(figure, {})


def _series_as_csv(runs: "xr.Dataset") -> bytes:
    from spatialpgg.store.tables import as_csv

    game = game_of(runs.attrs)
    shares = [game.short_names[name] for name in game.strategies if name in game.short_names]
    names = [*shares, *game.stored, *(name for name in game.payoffs if name in runs)]
    any_series = runs[game.series_held[0]]
    dims = [dim for dim in any_series.dims if dim != "species"]
    series = runs.assign({name: (dims, game.series(runs, name)) for name in names})
    table = series[names].to_dataframe(dims).reset_index()
    return as_csv(table[[*game.axes, "seed", "time", *names]])
