"""The table of a product of the kind `phase_diagram`."""

from spatialpgg.games.registry import game_of
from spatialpgg.products.phase_diagram.boundaries import OF_CONTESTS, SHIFTS, boundaries, meanings, with_shifts
from spatialpgg.store.job import Job
from spatialpgg.store.tables import as_csv, as_dataset, as_table, origin_of


def make_table(job: Job) -> None:
    axis, columns = job.settings["axis"], list(map(job.read, job.inputs))
    other = as_table(columns.pop(0)) if job.settings.get("compared") else None
    game = game_of(columns[0].attrs)
    lines = boundaries(game, list(map(as_table, columns)), axis)
    lines = lines if other is None else with_shifts(game, lines, other, axis)
    fixed = [name for name in game.axes if name != axis]
    about = {"title": "The lines of a phase diagram", "seed": job.settings["seed"], **origin_of(columns[0])}
    dataset = as_dataset(lines, "line", meanings(game, axis) | SHIFTS | OF_CONTESTS).set_coords(fixed)
    further = job.write_dataset("boundaries", job.outputs[0], dataset, **about)
    usual = {name: game.parameters[name].default for name in fixed}
    always = [name for name in fixed if not game.is_default(name, usual[name]) or usual[name] is None]
    shown = [name for name in fixed if name in always or (lines[name] != usual[name]).any()]
    shown += ["below", "above", axis, f"{axis}_error", "order", "size", "rounds", "seeds", *SHIFTS, *OF_CONTESTS]
    short = lines[[name for name in shown if name in lines]]
    further.write("table", job.outputs[1].name, as_csv(short))
