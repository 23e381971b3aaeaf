"""Check phase diagrams against plain runs on a lattice four times as wide, at points drawn at random.

    ./run python benchmarks/phases.py results/reward_phases reward [--points 24] [--rounds 10000]

Each point gets one run from a random start. The points lie anywhere in the plane, so also between its columns. A run
agrees if it ends with the strategies of the phase; in a neutral phase, with any of them.
"""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

import spatialpgg
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.phases import strategies
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.products.phase_diagram.regions import phases_at
from spatialpgg.study.plots import _panel

WIDER = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("diagram")
    parser.add_argument("--points", type=int, default=24)
    parser.add_argument("--rounds", type=int, default=10_000)
    parser.add_argument("--start", default="random")
    parser.add_argument("--cores", type=int, default=2)
    given = parser.parse_args()
    panel = _panel(spatialpgg.open_study(given.study), given.diagram, {})
    shared = {key: panel.settings[key] for key in panel.game.choices} | panel.fixed
    shared |= {key: json.loads(text) for key, text in panel.game.identity.items()}
    shared |= {
        "size": WIDER * panel.settings["scan"]["stages"][-1]["size"],
        "rounds": given.rounds,
        "start": given.start,
    }

    def checked(seed: int) -> dict:
        point = np.random.default_rng(seed).uniform(*np.transpose(panel.limits)).round(3)
        (phase,) = phases_at(panel.strips, point[1], point[:1])
        where = dict(zip(panel.axes, point, strict=True))
        ends = outcomes(spatialpgg.simulate(**shared, **where, seed=seed, progress=False))["survivors"].item()
        is_neutral = panel.labels.get(phase, "").endswith("neutral")
        agrees = strategies(ends) <= strategies(phase) if is_neutral else ends == phase
        return where | {
            "diagram": phase,
            "run": ends,
            "verdict": phase if phase == UNRESOLVED else "agrees" if agrees else "differs",
        }

    with ThreadPoolExecutor(given.cores) as pool:
        table = pd.DataFrame(pool.map(checked, range(given.points)))
    print(table.sort_values(["verdict", *panel.axes]).to_string(index=False))
    print(", ".join(f"{verdict}: {count}" for verdict, count in table["verdict"].value_counts().items()))


if __name__ == "__main__":
    main()
