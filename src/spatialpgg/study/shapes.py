"""The batches that a simulation job will ask for. A scan decides its later stages itself, so those are typical."""

import math
from collections.abc import Iterator
from functools import partial

from spatialpgg.games.registry import game_of
from spatialpgg.products.base import Settings
from spatialpgg.runs.memory import Shape

WINDOW = 16  # values in a batch of a later stage
PASSES, UNABSORBED = 2.0, 0.4  # of contests over a column; and the share of their rounds that has to be played
BATCHES = 1.5  # in a later stage


def batches(job: Settings, at_worst: bool = False) -> Iterator[tuple[Shape, float]]:
    """Each shape, and how often it occurs. At worst, the last stage of a scan doubles its rounds up to their limit."""
    game = game_of(job)
    engine, shape = job["engine"], partial(Shape.under, game, job)
    if job.get("method") != "scan" and "size" in job:
        points = job.get("points") or math.prod(map(len, job.get("swept", {}).values()))
        yield shape(points, 1, job["size"], job["rounds"], len(job["snapshots"]), engine), job["seeds"]
    scan, engine = job.get("scan", {"stages": []}), game.default_engine if "method" in job else engine
    if scan["stages"] and game.needs_contests:
        first, last, kinds = scan["stages"][0], scan["stages"][-1], len(game.strategies)
        points = math.ceil((scan["range"][1] - scan["range"][0]) / first["step"]) + 2
        rounds = max(last["rounds"], scan["most_rounds"] * at_worst)
        wide = last["size"] if game.is_on_graph else 2 * last["size"]
        yield (
            shape(points, last["seeds"], last["size"], rounds, 0, engine),
            PASSES * UNABSORBED * (2**kinds + 3 * kinds),
        )
        yield shape(points, last["seeds"], wide, rounds, 0, engine), PASSES
        return
    for number, stage in enumerate(scan["stages"], start=1):
        rounds = stage["rounds"]
        if number == len(scan["stages"]) and scan["most_rounds"]:
            rounds = scan["most_rounds"] if at_worst else round(rounds ** (3 / 4) * scan["most_rounds"] ** (1 / 4))
        whole_range = math.ceil((scan["range"][1] - scan["range"][0]) / stage["step"]) + 2
        points, count = (whole_range, 1.0) if number == 1 else (WINDOW, BATCHES)
        yield shape(points, stage["seeds"], stage["size"], rounds, 0, engine), count
