"""Which of several runs a figure shows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

RULE = "Each row shows the first seed that is still mixed in the most panels."


def chosen_run(runs: pd.DataFrame, snapshots: Sequence[int]) -> tuple[pd.Series, dict[str, int]]:
    """Return that run, and how often each set of survivors occurs, its own first. A uniform lattice shows nothing."""
    runs = runs.sort_values("seed")
    uniform_from = runs["burn_in"].where(runs["verdict"] == "absorbed", np.inf)
    chosen = runs.iloc[int(np.searchsorted(snapshots, uniform_from).argmax())]
    counts = runs["survivors"].value_counts(sort=False).to_dict()
    names = sorted(counts, key=lambda name: (name != chosen["survivors"], -counts[name]))
    return chosen, {str(name): counts[name] for name in names}
