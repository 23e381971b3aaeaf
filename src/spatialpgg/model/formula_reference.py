"""A game of formulas as docs/games.md states it, in plain Python. The lanes engine is tested against this file."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from spatialpgg.model.attempts import attempts_of, gumbel, mutant, pick, uniform
from spatialpgg.model.formula_game import FormulaGame
from spatialpgg.model.lattices import Groups

ZERO = np.float32(0)


class Draw(NamedTuple):
    """The random numbers of one attempt."""

    counter: tuple[int, int, int]  # the seed, the round and the attempt
    way: np.uint32  # picks a neighbour
    mutation: np.uint32
    chance: np.uint32
    logistic_noise: np.float32  # ln((1 - u) / u) for that chance u


class Population:
    """`point` holds the game's parameters, then the noise K and the chance of mutation."""

    def __init__(self, game: FormulaGame, groups: Groups, rule: str, point: Sequence[float], start: np.ndarray) -> None:
        self.game, self.rule, self.strategy = game, rule, start.ravel().tolist()
        first, members = groups.table()
        self.group = [group.tolist() for group in np.split(members, first[1:-1])]
        self.noise, self.mutation = np.float32(point[-2]), np.float32(point[-1])
        constants = cache(lambda size: game.payoffs.constants(np.array([point], float), size))
        self.formula = cache(lambda own, others: game.payoffs.earned(own, np.array(others), constants(sum(others) + 1)))
        self.extremes = cache(lambda size: game.payoffs.extremes(constants(size), size)[:, 0])

    def groups_of(self, player: int) -> list[list[int]]:
        """Its own group, and with `groups: all` that of each neighbour."""
        return [self.group[centre] for centre in (self.group[player] if self.game.groups == "all" else [player])]

    def payoff(self, player: int) -> np.float32:
        total = ZERO
        for group in self.groups_of(player):
            others = [self.strategy[member] for member in group if member != player]
            total += self.formula(self.strategy[player], tuple(map(others.count, range(len(self.game.strategies)))))[0]
        return total

    def fermi(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Each rule returns the player whose strategy the learner takes.

        Here the chance is 1 / (1 + exp((the learner's payoff - the neighbour's) / K)).
        """
        model = neighbours[pick(draw.way, len(neighbours))]
        return model if self.payoff(learner) - self.payoff(model) < self.noise * draw.logistic_noise else learner

    def proportional(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """The chance is the neighbour's lead, over the most that it could earn less the learner's least."""
        model = neighbours[pick(draw.way, len(neighbours))]
        least = sum((self.extremes(len(group))[0] for group in self.groups_of(learner)), ZERO)
        most = sum((self.extremes(len(group))[1] for group in self.groups_of(model)), ZERO)
        lead = self.payoff(model) - self.payoff(learner)
        return model if lead > max(most - least, ZERO) * np.float32(uniform(draw.chance)) else learner

    def death_birth(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Each neighbour's chance is in proportion to exp(its payoff / K)."""
        luck = {rival: np.float32(gumbel(*draw.counter, place)) for place, rival in enumerate(neighbours)}
        return max(neighbours, key=lambda rival: self.payoff(rival) + self.noise * luck[rival])

    def best(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Of equals it takes itself, or else the first from a neighbour drawn at random."""
        first = pick(draw.way, len(neighbours))
        return max([learner, *neighbours[first:], *neighbours[:first]], key=self.payoff)

    def next_strategy(self, learner: int, draw: Draw) -> int:
        neighbours = self.group[learner][1:]
        if uniform(draw.mutation) <= self.mutation:
            return mutant(draw.way, len(neighbours), len(self.game.strategies))
        return self.strategy[getattr(self, self.rule)(learner, neighbours, draw)]

    def play_round(self, seed: int, round_: int) -> None:
        (learners, *words), logistic_noise = attempts_of(seed, round_, len(self.group))
        draws = [Draw((seed, round_, n), *each) for n, each in enumerate(zip(*words, logistic_noise, strict=True))]
        if self.rule == "best":  # all at once
            self.strategy = [self.next_strategy(site, draw) for site, draw in enumerate(draws)]
            return
        for learner, draw in zip(learners.tolist(), draws, strict=True):
            self.strategy[learner] = self.next_strategy(learner, draw)
