"""Which of several runs a figure shows."""

import pandas as pd

RULE = "Each row shows the first seed with the most frequent outcome."


def typical(runs: pd.DataFrame) -> tuple[pd.Series, dict[str, int]]:
    """Return that run, and how often each set of survivors occurs. A tie goes to the outcome of the earlier seed."""
    runs = runs.sort_values("seed")
    counts = runs["survivors"].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    return runs[runs["survivors"] == counts.index[0]].iloc[0], {str(name): count for name, count in counts.items()}
