"""The rounds of a game in Python. Compiled or not, this is the code that runs.

`binding` gives these functions a namespace of their own, in which a user's functions replace those of the same name.
"""

from typing import Any

import numpy as np

from spatialpgg.engine.population import note_absence
from spatialpgg.engine.state import NEVER
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.games.own.updating import VANISHING_NOISE
from spatialpgg.games.rules.definition import TINY_NOISE
from spatialpgg.games.rules.engine.guards import finite_payoff
from spatialpgg.games.rules.engine.views import borrowed
from spatialpgg.model.attempts import MUTATION, SITE, WAY, draw_attempts, gumbel, i64, mutant, pick, uniform

BLOCK = 512
ROUND, STEP = range(2)  # of `position`: the whole rounds played, and the step of the next one that is under way
NO_STRATEGY = "world.strategy was set to no strategy's index; those count from 0, in the order of `strategies`"
BEFORE, UPCOMING = range(2)  # the copies of the players under a synchronous update
NOT_THE_LEARNER = "under update: synchronous an attempt may change only its learner, but another site was changed"

World: Any = None
payoff: Any = None
step: Any = None  # one of the three below
STRATEGIES = 0


def start(world: Any) -> None:
    pass


def alike(world: Any, learner: int, model: int) -> bool:
    return world.strategy[learner] == world.strategy[model]


def never_alike(world: Any, learner: int, model: int) -> bool:
    return False


def imitate(world: Any, learner: int, model: int) -> None:
    world.strategy[learner] = world.strategy[model]


def update(world: Any, site: int) -> None:
    pass


def after_round(world: Any) -> None:
    pass


def finished(world: Any) -> bool:
    return False


def earned(world: Any, site: int) -> float:
    return finite_payoff(np.float64(payoff(world, site)))


def positive_noise(world: Any) -> float:
    return world.noise if world.noise > 0 else VANISHING_NOISE


def lead(world: Any, one: float, other: float) -> float:
    """Of one payoff over another. Under a tiny noise, those that differ only by their rounding are a tie."""
    if world.noise < TINY_NOISE and abs(one - other) <= TIE * (abs(one) + abs(other)):
        return 0.0
    return one - other


def fermi(world: Any, learner: int, attempt: int, way: np.uint32, logistic_noise: np.float32) -> None:
    neighbours = world.neighbours(learner)
    model = i64(np.uint32(neighbours[pick(way, len(neighbours))]))
    if alike(world, learner, model):
        return
    if lead(world, earned(world, learner), earned(world, model)) < positive_noise(world) * np.float64(logistic_noise):
        imitate(world, learner, model)


def death_birth(world: Any, learner: int, attempt: int, way: np.uint32, logistic_noise: np.float32) -> None:
    parent, payoff_of_parent, luck_of_parent = learner, 0.0, 0.0
    for place, rival in enumerate(world.neighbours(learner)):
        luck = positive_noise(world) * np.float64(gumbel(world.seed, world.round, attempt, place))
        value = earned(world, i64(rival))
        if world.noise < TINY_NOISE:  # it would be lost in a sum with the payoff
            wins = lead(world, value, payoff_of_parent) > luck_of_parent - luck
        else:
            wins = value + luck > payoff_of_parent + luck_of_parent
        if wins or place == 0:
            parent, payoff_of_parent, luck_of_parent = i64(rival), value, luck
    if not alike(world, learner, parent):
        imitate(world, learner, parent)


def own_update(world: Any, learner: int, attempt: int, way: np.uint32, logistic_noise: np.float32) -> None:
    update(world, learner)


def begin_at_once(held: tuple) -> None:
    for words, copies in held:
        for site in range(len(words)):
            for word in range(words.shape[1]):
                copies[BEFORE, site, word] = copies[UPCOMING, site, word] = words[site, word]


def hold_back(held: tuple, learner: int) -> None:
    """Keep what has become of the learner for the end of the round. Until then all see it as it was."""
    for words, copies in held:
        for word in range(words.shape[1]):
            words[learner, word], copies[UPCOMING, learner, word] = (
                copies[UPCOMING, learner, word],
                words[learner, word],
            )


def change_at_once(held: tuple) -> None:
    for words, copies in held:
        for site in range(len(words)):
            for word in range(words.shape[1]):
                if words[site, word] != copies[BEFORE, site, word]:
                    raise ValueError(NOT_THE_LEARNER)
                words[site, word] = copies[UPCOMING, site, word]


def note_strategies(world: Any, extinct: np.ndarray) -> None:
    present = 0
    for site in range(world.sites):
        present |= 1 << min(i64(np.uint32(world.strategy[np.uint64(site)])), STRATEGIES)
    if present >> STRATEGIES:
        raise ValueError(NO_STRATEGY)
    for strategy in range(STRATEGIES):
        note_absence(extinct, strategy, present >> strategy & 1 == 0, world.round)


def world_of(arrays: tuple, traits: tuple, values: tuple, seed: int, round_: int) -> Any:
    sites = len(arrays[0])
    fixed = borrowed(arrays[:1], sites) + borrowed(arrays[1:], None) + (sites, round_, seed)
    return World(*(fixed + borrowed(traits, sites) + values))


def add_up_payoffs(arrays: tuple, traits: tuple, values: tuple, seed: int, round_: int, totals: np.ndarray) -> None:
    """Add each player's payoff to the total of its strategy. A site without neighbours earns nothing."""
    world = world_of(arrays, traits, values, seed, round_)
    for site, strategy in enumerate(arrays[0].copy()):
        if len(world.neighbours(site)) > 0:
            totals[strategy] += earned(world, site)


def play(
    arrays: tuple,
    traits: tuple,
    held: tuple | None,
    values: tuple,
    mutation: np.float32,
    seed: int,
    extinct: np.ndarray,
    position: np.ndarray,
    until: int,
    last_step: int,
) -> None:
    """Play from `position` to the end of round `until`, but in that round no step from `last_step` on.

    A round has a step for each attempt, and one for what follows them. Round 0 has only that one, and it is the start.
    Under a synchronous update, `held` has the words of the strategies and of each trait, with room for two copies.
    """
    sites = len(arrays[0])
    words, logistic_noise = np.empty((4, BLOCK), np.uint32), np.empty(BLOCK, np.float32)
    while position[ROUND] < until and extinct[STRATEGIES] == NEVER:
        round_ = position[ROUND] + 1
        world = world_of(arrays, traits, values, seed, round_)
        end = min(sites + 1, last_step) if round_ == until else sites + 1
        if held is not None and position[STEP] == 0:
            begin_at_once(held)
        for first in range(position[STEP], min(end, sites) if round_ else 0, BLOCK):
            count = min(BLOCK, min(end, sites) - first)
            draw_attempts(seed, round_, first, count, sites, words, logistic_noise)
            for n in range(count):
                position[STEP], learner, way = first + n, i64(words[SITE, n]), words[WAY, n]
                if held is not None:
                    learner = first + n
                if len(world.neighbours(learner)) == 0:  # it keeps its strategy
                    continue
                if mutation > 0 and uniform(words[MUTATION, n]) <= mutation:
                    world.strategy[learner] = mutant(way, len(world.neighbours(learner)), STRATEGIES)
                else:
                    step(world, learner, first + n, way, logistic_noise[n])
                if held is not None:
                    hold_back(held, learner)
        position[STEP] = min(end, sites)
        if end <= sites:
            return
        if held is not None:
            change_at_once(held)
        if round_:
            after_round(world)
        else:
            start(world)
        note_strategies(world, extinct)
        if mutation == 0 and finished(world):
            extinct[STRATEGIES] = round_
        position[ROUND], position[STEP], world.drawn[0] = round_, 0, 0
