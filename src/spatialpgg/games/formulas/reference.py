"""A game of formulas as docs/games.md states it, in plain Python. The lanes engine is tested against this file."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.formulas.ties import precise_payoffs
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.model.attempts import attempts_of, gumbel, mutant, pick, uniform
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

    def __init__(
        self, game: FormulaDefinition, groups: Groups, rule: str, point: Sequence[float], start: np.ndarray
    ) -> None:
        self.game, self.rule, self.strategy = game, rule, start.ravel().tolist()
        first, members = groups.table()
        self.group = [group.tolist() for group in np.split(members, first[1:-1])]
        self.noise, self.mutation = np.float32(point[-2]), np.float32(point[-1])
        payoffs = self.payoffs()
        constants = cache(lambda size: payoffs.constants(np.array([point], float), size))
        self.formula = cache(lambda own, others: payoffs.earned(own, np.array(others), constants(sum(others) + 1)))
        self.extremes = cache(lambda size: payoffs.extremes(constants(size), size, len(game.strategies))[:, 0])

    def payoffs(self) -> Payoffs:
        return self.game.payoffs

    def groups_of(self, player: int) -> list[list[int]]:
        """Its own group, and with `groups: all` that of each neighbour. Without neighbours it plays in none."""
        if len(self.group[player]) == 1:
            return []
        return [self.group[centre] for centre in (self.group[player] if self.game.groups == "all" else [player])]

    def payoff(self, player: int) -> np.floating:
        return self.sum_over_groups(self.strategy[player], player)

    def sum_over_groups(self, formula: int, player: int) -> np.floating:
        total = ZERO
        for group in self.groups_of(player):
            others = [self.strategy[member] for member in group if member != player]
            total += self.formula(formula, tuple(map(others.count, range(len(self.game.strategies)))))[0]
        return total

    def lead(self, player: int, other: int) -> np.floating:
        return self.payoff(player) - self.payoff(other)

    def fermi(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Each rule returns the player whose strategy the learner takes.

        Here the chance is 1 / (1 + exp((the learner's payoff - the neighbour's) / K)).
        """
        model = neighbours[pick(draw.way, len(neighbours))]
        return model if self.lead(learner, model) < self.noise * draw.logistic_noise else learner

    def proportional(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """The chance is the neighbour's lead, over the most that it could earn less the learner's least."""
        model = neighbours[pick(draw.way, len(neighbours))]
        least = sum((self.extremes(len(group))[0] for group in self.groups_of(learner)), ZERO)
        most = sum((self.extremes(len(group))[1] for group in self.groups_of(model)), ZERO)
        lead = self.lead(model, learner)
        return model if lead > max(most - least, ZERO) * np.float32(uniform(draw.chance)) else learner

    def death_birth(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Each neighbour's chance is in proportion to exp(its payoff / K)."""
        luck = {rival: np.float32(gumbel(*draw.counter, place)) for place, rival in enumerate(neighbours)}
        return max(neighbours, key=lambda rival: self.payoff(rival) + self.noise * luck[rival])

    def best(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Of equals it takes itself, or else the first from a neighbour drawn at random."""
        first = pick(draw.way, len(neighbours))
        chosen = learner
        for rival in [*neighbours[first:], *neighbours[:first]]:
            if self.lead(rival, chosen) > 0:
                chosen = rival
        return chosen

    def next_strategy(self, learner: int, draw: Draw) -> int:
        neighbours = self.group[learner][1:]
        if not neighbours:
            return self.strategy[learner]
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


class PrecisePopulation(Population):
    """At a point where the rounding of 32 bits could decide. Payoffs that are equal as typed are a tie."""

    def payoffs(self) -> Payoffs:
        return precise_payoffs(self.game)

    def magnitude(self, player: int) -> np.floating:
        """What its payoff would be if no terms cancelled."""
        return self.sum_over_groups(len(self.game.strategies) + self.strategy[player], player)

    def lead(self, player: int, other: int) -> np.floating:
        difference = self.payoff(player) - self.payoff(other)
        is_tie = abs(difference) <= (self.magnitude(player) + self.magnitude(other)) * TIE
        return np.float64(0) if is_tie else difference

    def fermi(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        model = neighbours[pick(draw.way, len(neighbours))]
        return model if self.lead(learner, model) < np.float64(self.noise) * draw.logistic_noise else learner

    def death_birth(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Payoffs and luck are compared apart, since a tiny noise would be lost in their sum."""
        luck = {rival: float(gumbel(*draw.counter, place)) for place, rival in enumerate(neighbours)}
        parent = neighbours[0]
        for rival in neighbours[1:]:
            if self.lead(rival, parent) > float(self.noise) * (luck[parent] - luck[rival]):
                parent = rival
        return parent
