"""A game of formulas as docs/games.md states it, in plain Python. The lanes engine is tested against this file."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from spatialpgg.games.formulas.definition import FormulaDefinition
from spatialpgg.games.formulas.imitation import NonFiniteChance
from spatialpgg.games.formulas.payoffs import Payoffs
from spatialpgg.games.formulas.ties import precise_payoffs
from spatialpgg.games.own.tie_tolerance import TIE
from spatialpgg.games.own.updating import VANISHING_NOISE
from spatialpgg.model.attempts import attempts_of, fine_uniform, gumbel, mutant, pick, uniform
from spatialpgg.model.lattices import Groups
from spatialpgg.model.randomness import exp_of_minus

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

    IS_PRECISE = False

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
        if game.chance:
            chance = game.chance.formula(self.IS_PRECISE)
            terms = chance.unchecked_terms(np.array([point], float))
            self.chance = cache(lambda *of_pair: chance.earned(0, np.array(of_pair, float), terms)[0])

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

    def imitation(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """The chance is the game's own formula. It is only asked for if the two strategies differ."""
        model = neighbours[pick(draw.way, len(neighbours))]
        if self.strategy[model] == self.strategy[learner]:
            return learner
        chance = self.chance(*self.numbers_of_pair(learner, model))
        if not math.isfinite(chance):
            raise NonFiniteChance.in_round(draw.counter[1])
        return model if fine_uniform(draw.chance) < chance else learner

    def numbers_of_pair(self, learner: int, model: int) -> list[np.floating | int]:
        """Their payoffs, and their numbers of neighbours."""
        return [self.payoff(learner), self.payoff(model), len(self.group[learner]) - 1, len(self.group[model]) - 1]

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
        teacher = getattr(self, self.rule)(learner, neighbours, draw)
        return self.passed_on(teacher, len(neighbours), draw)

    def passed_on(self, player: int, neighbours: int, draw: Draw) -> int:
        """The player's strategy, or with the chance of mutation any."""
        if uniform(draw.mutation) <= self.mutation:
            return mutant(draw.way, neighbours, len(self.game.strategies))
        return self.strategy[player]

    def attempt(self, site: int, draw: Draw) -> None:
        """The site has been drawn from all with equal chances."""
        self.strategy[site] = self.next_strategy(site, draw)

    def play_round(self, seed: int, round_: int, at_once: bool) -> None:
        (learners, *words), logistic_noise = attempts_of(seed, round_, len(self.group))
        draws = [Draw((seed, round_, n), *each) for n, each in enumerate(zip(*words, logistic_noise, strict=True))]
        if at_once:
            self.strategy = [self.next_strategy(site, draw) for site, draw in enumerate(draws)]
            return
        for learner, draw in zip(learners.tolist(), draws, strict=True):
            self.attempt(learner, draw)


class PrecisePopulation(Population):
    """At a point where the rounding of 32 bits could decide. Payoffs that are equal as typed are a tie."""

    IS_PRECISE = True

    @cached_property
    def positive_noise(self) -> np.float64:
        return np.float64(self.noise or VANISHING_NOISE)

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
        return model if self.lead(learner, model) < self.positive_noise * draw.logistic_noise else learner

    def numbers_of_pair(self, learner: int, model: int) -> list[np.floating | int]:
        return [*super().numbers_of_pair(learner, model), self.magnitude(learner), self.magnitude(model)]

    def death_birth(self, learner: int, neighbours: list[int], draw: Draw) -> int:
        """Payoffs and luck are compared apart, since a tiny noise would be lost in their sum."""
        luck = {rival: float(gumbel(*draw.counter, place)) for place, rival in enumerate(neighbours)}
        parent = neighbours[0]
        for rival in neighbours[1:]:
            if self.lead(rival, parent) > self.positive_noise * (luck[parent] - luck[rival]):
                parent = rival
        return parent

    def attempt(self, site: int, draw: Draw) -> None:
        """Under `birth_death`, the site only lends its digits to the number by which a parent is drawn."""
        if self.rule != "birth_death":
            super().attempt(site, draw)
            return
        parent = Parents(self).draw(luck=(site + fine_uniform(draw.chance)) / len(self.group))
        neighbours = self.group[parent][1:]
        if neighbours:
            replaced = neighbours[pick(draw.way, len(neighbours))]
            self.strategy[replaced] = self.passed_on(parent, len(neighbours), draw)


class Parents:
    """Draws a player from all, with a chance in proportion to its fitness exp(payoff / K).

    That could overflow, and K may be 0. So the players are halved again and again, and the fitness of a half is in
    units of that of its fittest player. Part 1 is all N players. Part i has the halves 2i and 2i + 1, and part N + j
    is the player j alone.
    """

    def __init__(self, population: PrecisePopulation) -> None:
        self.players = len(population.group)
        fittest = {self.players + player: player for player in range(self.players)}
        fitness = dict.fromkeys(fittest, 1.0)
        self.share_of_first = {}
        for part in range(self.players - 1, 0, -1):
            first, second = 2 * part, 2 * part + 1
            lead = population.lead(fittest[first], fittest[second])
            handicap = exp_of_minus(abs(lead) / population.positive_noise)
            of_first = fitness[first] * (handicap if lead < 0 else 1)
            of_second = fitness[second] * (handicap if lead > 0 else 1)
            fittest[part] = fittest[second if lead < 0 else first]
            fitness[part] = of_first + of_second
            self.share_of_first[part] = of_first / fitness[part]

    def draw(self, luck: float) -> int:
        """`luck` is uniform from 0 to 1, and so is what is left of it after each choice."""
        part = 1
        while part < self.players:
            share = self.share_of_first[part]
            if luck < share or share == 1:
                part, luck = 2 * part, luck / share
            else:
                part, luck = 2 * part + 1, (luck - share) / (1 - share)
        return part - self.players
