"""Place the chosen lines by plain long runs at L = 400, and write what each run showed to true_lines.csv.

    ./run python benchmarks/true_lines.py [--lines 0 3] [--out FILE]

This uses `simulate` and nothing else of the package. A first look covers a line's window with short runs. Each later
look covers what is left in doubt, with longer ones.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from chosen_lines import LINES, ChosenLine
from reporting import new_parser

import spatialpgg

RUNS_FILE = Path(__file__).with_suffix(".csv")
SIZE = 400
LOOKS = [(16, 3000), (8, 10_000), (8, 30_000)]  # values and rounds
NARROW = 0.006  # of a column's range; a line that is known so well needs no third look
# The mean share over the second half of a run, over that in its second quarter. At a continuous line it is 0.73 for
# directed percolation, and 0.5 in the mean field, where the decay is fastest.
SETTLED = 0.9
FALLING = 0.5


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--lines", nargs="+", type=int, default=range(len(LINES)), help="by number; default: all")
    parser.add_argument("--out", type=Path, default=RUNS_FILE)
    options = parser.parse_args()
    tables = []
    for number in options.lines:
        for look in looks_at(LINES[number]):
            tables.append(look)
            pd.concat(tables).to_csv(options.out, index=False, float_format="%.6g")


def looks_at(line: ChosenLine) -> Iterator[pd.DataFrame]:
    ends = line.window
    for seed, (count, rounds) in enumerate(LOOKS, start=1):
        look = play(line, np.linspace(*ends, count).round(5), rounds, seed)
        yield look
        low, high = bracket(line, look)
        if seed > 1 and high - low <= NARROW * np.ptp(line.column.range):
            return
        margin = (high - low) / 4  # longer runs may show that the shorter ones misled
        ends = low - margin, high + margin


def play(line: ChosenLine, values: np.ndarray, rounds: int, seed: int) -> pd.DataFrame:
    """Return the share of the line's strategy early, late and last in a run at each value."""
    column = line.column
    keywords = column.choices | column.fixed | {column.axis: values.tolist()}
    if isinstance(keywords.get("game"), dict):
        keywords["game"] = spatialpgg.Game(**keywords["game"])
    runs = spatialpgg.simulate(**keywords, size=SIZE, rounds=rounds, start=line.start, seed=seed, progress=False)
    share = share_of(line.strategy, runs)
    return pd.DataFrame(
        {
            "line": line.name,
            "rounds": rounds,
            "value": values,
            "early": mean_between(share, rounds // 4, rounds // 2),
            "late": mean_between(share, rounds // 2, rounds),
            "last": share.isel(time=-1),
        }
    )


def share_of(strategy: str, runs: xr.Dataset) -> xr.DataArray:
    if "density" in runs:
        return runs["density"].sel(species=strategy)
    of_paper = {"C": runs["rho_c"], "D": 1 - runs["rho_c"], "P": runs["rho_punishers"]}
    return of_paper[strategy]


def mean_between(share: xr.DataArray, first: int, last: int) -> xr.DataArray:
    return share.interp(time=np.arange(first, last + 1)).mean("time")


def bracket(line: ChosenLine, look: pd.DataFrame) -> tuple[float, float]:
    """Return two values that enclose the line, the lower first.

    On the strategy's side of them it lives in every run, and on the other it dies in every run. If the look shows no
    such value, that end lies beyond it by its whole width.
    """
    towards_death = look.sort_values("value", ascending=line.lives == "below")
    early = towards_death["early"]
    late = towards_death["late"]
    is_dead = towards_death["last"] == 0
    if line.order == "continuous":
        lives = ~is_dead & (late > SETTLED * early)
        dies = is_dead | (late < FALLING * early)
    else:
        lives = ~is_dead & (late >= early)
        dies = ~lives
    values = towards_death["value"].to_numpy()
    surely_alive = values[lives.cummin()]
    surely_dead = values[dies[::-1].cummin()[::-1]]
    width = values[-1] - values[0]
    one_end = surely_alive[-1] if surely_alive.size else values[0] - width
    other_end = surely_dead[0] if surely_dead.size else values[-1] + width
    low, high = sorted([one_end, other_end])
    return low, high


if __name__ == "__main__":
    main()
