"""The two figures of a phase diagram, and the numbers behind them."""

import pandas as pd

from spatialpgg.plot.saving import save_figure
from spatialpgg.products.phase_diagram.data import density_table, phases_table
from spatialpgg.products.phase_diagram.density_chart import density_chart
from spatialpgg.products.phase_diagram.phase_chart import phase_chart
from spatialpgg.products.phase_diagram.plane import planes_of
from spatialpgg.store.job import Job


def make_figure(job: Job) -> None:
    name = job.settings["name"]
    lines, *columns = job.tables()
    planes = planes_of(job.settings, lines, pd.concat(columns))
    job.write_data(f"{name}_phases", phases_table(planes))

    from_lines = job.made_from(job.inputs[:1])
    save_figure(from_lines, name, lambda: phase_chart(planes))

    from_runs = job.made_from(job.inputs[1:])
    save_figure(from_runs, f"{name}_density", lambda: density_chart(planes))
    from_runs.write_data(f"{name}_density", density_table(planes))
