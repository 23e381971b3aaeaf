"""The way to a GPU: a queue that plays the runs of all games that it can, on a card that has passed its check."""

from dataclasses import replace
from functools import cache

import numpy as np

from spatialpgg.engine.driver import advance
from spatialpgg.engine.gpu.card import WARP, Card, open_card
from spatialpgg.engine.gpu.design import GpuSpec
from spatialpgg.engine.gpu.method import Tuning
from spatialpgg.engine.gpu.run_queue import GpuQueue
from spatialpgg.engine.partial_run import PartialRun, RunUnderWay
from spatialpgg.errors import Refusal
from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.game import FormulaGame
from spatialpgg.games.formulas.gpu.spec import FORMULAS_ON_GPU
from spatialpgg.games.gpu_support import why_not_on_gpu
from spatialpgg.games.punishment.gpu.spec import PUNISHMENT_ON_GPU
from spatialpgg.games.registry import new_run
from spatialpgg.model.run import Run

USUAL = Tuning()
AS_IF_LARGE = Tuning(uses_levels=False, most_threads=WARP, tiles_per_thread=1 / 16)  # several blocks on a tiny lattice


def gpu_queue(tuning: Tuning = USUAL) -> GpuQueue:
    """Return an empty queue. Refuse if there is no card, or if it does not give the CPU's bits."""
    card = open_card()
    check_card(card)
    return GpuQueue(card, spec_of, tuning)


def obstacle_to_gpu(run: Run) -> str:
    """Say why a GPU cannot play a run. It is blank if one can."""
    return why_not_on_gpu(run.game, run.choices, run.engine, is_block=bool(run.seeds_in_block))


def check_playable(run: Run) -> None:
    obstacle = obstacle_to_gpu(run)
    if obstacle:
        raise Refusal(f"device: {obstacle}; choose the device cpu")


def spec_of(run: Run) -> GpuSpec:
    check_playable(run)
    return FORMULAS_ON_GPU if isinstance(run.game, FormulaGame) else PUNISHMENT_ON_GPU


@cache
def check_card(card: Card) -> None:
    """Play tiny runs by the methods for small and for large lattices, and compare them with the literal model."""
    for run in _tiny_runs():
        on_cpu = PartialRun.blank(run)
        advance(replace(run, engine="reference"), on_cpu, width=1)
        for tuning in (USUAL, AS_IF_LARGE):
            on_card = PartialRun.blank(run)
            queue = GpuQueue(card, spec_of, tuning)
            queue.add(RunUnderWay(run, on_card))
            while queue:
                queue.advance()
            differing = [
                name for name, array in on_cpu.arrays.items() if not np.array_equal(array, on_card.arrays[name])
            ]
            if differing:
                raise Refusal(
                    f"device: the GPU {card.name} does not give the CPU's bits ({', '.join(differing)} differ in a "
                    f"tiny run of {run.game.title}), so it is not used; choose the device cpu"
                )


def _tiny_runs() -> list[Run]:
    """Their sizes give the method for large lattices several tiles."""
    game = FormulaDefinition({"D": "r * C / G", "C": "r * (C + 1) / G - 1", "L": "0.7"}, {"r": 3.9})
    return [
        new_run(r=(3.1, 4.2), alpha=0.5, delta=0.7, size=21, rounds=4, seed=1),
        new_run(game=game.text, size=13, rounds=4, seed=1),
    ]
