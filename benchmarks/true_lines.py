"""Place the chosen lines by plain long runs at L = 400, and write what each run showed to true_lines.csv.

    ./run python benchmarks/true_lines.py [--lines 0 3] [--out FILE]

This uses `simulate` and nothing else of the package. A first look covers a line's window with short runs, and a second
the part of it that is left in doubt, with long ones.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from chosen_lines import LINES, ChosenLine
from reporting import new_parser

import spatialpgg

RUNS_FILE = Path(__file__).with_suffix(".csv")
SIZE = 400
VALUES = 16
SHORT = 3000  # rounds
LONG = {"continuous": 20_000, "discontinuous": 6000}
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
        line = LINES[number]
        first_look = play(line, line.window, SHORT, seed=1)
        second_look = play(line, widened(bracket(line, first_look)), LONG[line.order], seed=2)
        tables += [first_look, second_look]
        pd.concat(tables).to_csv(options.out, index=False, float_format="%.6g")


def play(line: ChosenLine, ends: tuple[float, float], rounds: int, seed: int) -> pd.DataFrame:
    """Return the share of the line's strategy early, late and last in a run at each of VALUES values."""
    column = line.column
    values = np.linspace(*ends, VALUES).round(5)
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

    On the strategy's side of them it lives in every run, and on the other it dies in every run.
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
    if not (surely_alive.size and surely_dead.size):
        raise ValueError(f"{line.name}: the runs from {values.min()} to {values.max()} do not enclose it\n{look}")
    low, high = sorted([surely_alive[-1], surely_dead[0]])
    return low, high


def widened(ends: tuple[float, float]) -> tuple[float, float]:
    """Return twice the range, since longer runs may show that the short ones misled."""
    low, high = ends
    margin = (high - low) / 2
    return low - margin, high + margin


if __name__ == "__main__":
    main()
