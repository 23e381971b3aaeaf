"""Check phase diagrams against plain runs on a lattice four times as wide, at points drawn at random.

    ./run python benchmarks/phases.py results/reward_phases reward [--points 24] [--rounds 10000]

Each point gets one run from a random start. The points lie anywhere in the plane, so also between its columns. A run
agrees if it ends with the strategies of the phase; in a neutral phase, with any of them.
"""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from reporting import new_parser

import spatialpgg
from spatialpgg.analysis.outcomes import outcomes
from spatialpgg.analysis.phases import strategies
from spatialpgg.model.description import UNRESOLVED
from spatialpgg.products.phase_diagram.error_bands import error_bands
from spatialpgg.products.phase_diagram.plane import Plane
from spatialpgg.products.phase_diagram.strips import phases_at
from spatialpgg.study.plots import pick_plane, product_settings

WIDER = 4


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("study")
    parser.add_argument("diagram")
    parser.add_argument("--points", type=int, default=24)
    parser.add_argument("--rounds", type=int, default=10_000)
    parser.add_argument("--start", default="random")
    parser.add_argument("--cores", type=int, default=2)
    options = parser.parse_args()

    study = spatialpgg.open_study(options.study)
    diagram = product_settings(study, options.diagram, ["phase_diagram"])
    panel = pick_plane(study, options.diagram, {})
    keywords = game_keywords(panel, diagram) | {"size": WIDER * largest_size(diagram)}
    keywords |= {"rounds": options.rounds, "start": options.start}
    with ThreadPoolExecutor(options.cores) as pool:
        rows = pool.map(partial(check_random_point, panel, keywords), range(options.points))
        table = pd.DataFrame(rows)

    print(table.sort_values(["verdict", *panel.axes]).to_string(index=False))
    counts = table["verdict"].value_counts()
    print(", ".join(f"{verdict}: {count}" for verdict, count in counts.items()))


def game_keywords(panel: Plane, diagram: dict) -> dict[str, object]:
    """Return the keywords of `simulate` that give the panel's game, with its options and its fixed parameters."""
    choices = {option: diagram[option] for option in panel.game.choices if option in diagram}
    identity = {key: json.loads(text) for key, text in panel.game.identity.items()}
    return {**choices, **panel.fixed, **identity}


def largest_size(diagram: dict) -> int:
    last_stage = diagram["scan"]["stages"][-1]
    return last_stage["size"]


def check_random_point(panel: Plane, keywords: dict[str, object], seed: int) -> dict[str, object]:
    """Draw a point of the plane, play one run there, and return its row of the table."""
    lowest, highest = np.transpose(panel.limits)
    along_column, across_columns = np.random.default_rng(seed).uniform(lowest, highest).round(3)
    (phase,) = phases_at(panel.strips, across_columns, np.array([along_column]))

    point = dict(zip(panel.axes, (along_column, across_columns), strict=True))
    run = spatialpgg.simulate(**keywords, **point, seed=seed, progress=False)
    survivors = outcomes(run)["survivors"].item()
    distance = errors_from_nearest_line(panel, along_column, across_columns)
    verdict = judge(panel, phase, survivors)
    if verdict == "differs" and distance <= 2:
        verdict = "differs, within two errors of a line"
    return {**point, "diagram": phase, "run": survivors, "errors from a line": round(distance, 1), "verdict": verdict}


def errors_from_nearest_line(panel: Plane, value: float, step: float) -> float:
    at_step = np.array(step)
    bands = [band for band in error_bands(panel) if band.low.step <= step <= band.high.step]
    distances = [abs(value - band.position_at(at_step)) / band.error_at(at_step) for band in bands]
    return float(min(distances, default=np.inf))


def judge(panel: Plane, phase: str, survivors: str) -> str:
    if phase == UNRESOLVED:
        return UNRESOLVED
    if survivors == phase:
        return "agrees"
    is_neutral = panel.labels.get(phase, "").endswith("neutral")
    if is_neutral and strategies(survivors) <= strategies(phase):
        return "agrees"
    return "differs"


if __name__ == "__main__":
    main()
