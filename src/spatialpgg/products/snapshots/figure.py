"""Pictures of the lattice."""

from spatialpgg.analysis.shown_run import lattices_csv, outcome_counts, shown_runs
from spatialpgg.plot.saving import save_figure
from spatialpgg.plot.snapshots import snapshot_figure
from spatialpgg.store.job import Job


def make_figure(job: Job) -> None:
    rows, name, trait = shown_runs(job), job.settings["name"], job.settings.get("trait")
    save_figure(job, name, lambda: snapshot_figure(rows, trait))
    job.write_data(name, outcome_counts(rows))
    job.write("data", f"data/{name}_lattices.csv", lattices_csv(rows, trait))
