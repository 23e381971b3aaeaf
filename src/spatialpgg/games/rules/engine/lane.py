"""One population under rules in Python. A fault of compiled rules is found by making that one step again uncompiled."""

from collections.abc import Callable

import numpy as np

from spatialpgg.engine.population import Census
from spatialpgg.engine.state import NEVER
from spatialpgg.errors import Refusal
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.rules.engine.binding import bound_loop
from spatialpgg.games.rules.engine.compile_errors import COMPILE_ERRORS, cannot_compile
from spatialpgg.games.rules.engine.loop import ROUND, STEP
from spatialpgg.games.rules.engine.traits import from_words
from spatialpgg.model.lattices import Groups, lattice_groups
from spatialpgg.package.compiled import compiled

ATTEMPTS_PER_CALL = 2**21  # compiled code ignores Ctrl-C, so return to Python often
WHOLE_ROUND = 2**62  # as the last step
TRIAL_SIZE = 8  # of a run that looks for the mistake behind a complaint of numba's
TRIAL_ROUNDS = 3


class RulesLane:
    def __init__(
        self,
        rules: RulesFile,
        groups: Groups,
        rule: str,
        at_once: bool,
        point: tuple[float, ...],
        seed: int,
        compiles: bool,
    ) -> None:
        self._rules = rules
        self._rule = rule
        self._at_once = at_once
        self._point = point
        self._seed = int(seed)
        self._compiles = compiles
        self._loop = bound_loop(rules, rule, groups.size, compiles)
        self._group_size = groups.size
        self._rounds_per_call = 1 + ATTEMPTS_PER_CALL // groups.sites
        self._first, self._members = groups.table()

        definition = rules.definition
        self._values = tuple(map(float, point))  # those that the world holds
        self._mutation = np.float32(0)
        if definition.imitates:  # then a point ends with the noise and the mutation
            self._values = self._values[:-1]
            self._mutation = np.float32(point[-1])

        self.strategy = np.zeros(groups.sites, np.int32)
        self.traits = {}
        for name, initial in definition.traits.items():
            self.traits[name] = np.repeat(initial[None], groups.sites, axis=0)
        self.extinct = np.full(len(definition.strategies) + 1, NEVER)
        self._drawn = np.zeros(1, np.int64)  # how many random numbers the rules have drawn in this round
        self._position = np.zeros(2, np.int64)
        self._copies = [np.zeros((2, *words.shape), np.int32) for words in self._words()] if at_once else []
        self._count_strategies = Census(self.strategy, groups, len(definition.strategies), 1)

    def take_up(self, round_: int, strategy: np.ndarray, words: np.ndarray | None, extinct: np.ndarray) -> None:
        """Go on from this state. Without `words`, the traits keep their first values."""
        self._position[ROUND] = round_
        self.strategy[:] = strategy.ravel()
        self.extinct[:] = extinct
        if words is not None:
            self.traits = from_words(words.reshape(len(self.strategy), -1), self._rules.definition.traits)

    def start(self) -> None:
        """Play round 0, which is the rules' own `start`."""
        self._position[ROUND] = -1
        self.extinct[:] = NEVER
        self.advance(0)

    def advance(self, until: int) -> None:
        while self._position[ROUND] < until and self.extinct[-1] == NEVER:
            stop = min(until, int(self._position[ROUND]) + self._rounds_per_call)
            self._play_or_refuse(stop)

    def census(self) -> np.ndarray:
        means = []
        for name, values in self.traits.items():
            mean = _sum(values.reshape(-1)) / values.size
            if not np.isfinite(mean):
                round_ = self._position[ROUND]
                raise Refusal(f"{self._rules.path}: by round {round_}, the trait {name} is no longer finite")
            means.append(mean)
        return np.append(self._count_strategies()[0], means)

    def earnings(self) -> np.ndarray:
        """Return what each strategy earns per site, as the next round would find it. That may change the population."""
        try:
            return self._add_up_payoffs(self._compiles)
        except MemoryError:
            raise
        except Exception as error:
            fault = error
        try:
            self._add_up_payoffs(compiles=False)  # only that names the line
        except Exception as error:
            fault = error
        raise self._rules.refusal(fault, f"in measuring the payoffs after round {self._position[ROUND]}")

    def _add_up_payoffs(self, compiles: bool) -> np.ndarray:
        add_up = bound_loop(self._rules, self._rule, self._group_size, compiles, entry="add_up_payoffs")
        totals = np.zeros(len(self._rules.definition.strategies))
        self._drawn[0] = 0
        arrays = (self.strategy, self._first, self._members, self._drawn)
        with np.errstate(all="ignore"):
            add_up(arrays, tuple(self.traits.values()), self._values, self._seed, self._position[ROUND] + 1, totals)
        return totals / len(self.strategy)

    def _play(self, loop: Callable[..., None], until: int, last_step: int = WHOLE_ROUND) -> None:
        arrays = (self.strategy, self._first, self._members, self._drawn)
        traits = tuple(self.traits.values())
        held = tuple(zip(self._words(), self._copies, strict=True)) if self._at_once else None
        with np.errstate(all="ignore"):  # the rules' own operators stop at a fault
            loop(
                arrays, traits, held, self._values, self._mutation, self._seed, self.extinct, self._position, until,
                last_step,
            )  # fmt: skip

    def _words(self) -> list[np.ndarray]:
        """Return a view of the strategies and of each trait. All are over (site, word), and have one type."""
        return [array.reshape(len(array), -1).view(np.int32) for array in (self.strategy, *self.traits.values())]

    # Faults of the rules

    def _play_or_refuse(self, until: int) -> None:
        saved = [array.copy() for array in self._changing_arrays()]
        try:
            self._play(self._loop, until)
        except COMPILE_ERRORS as error:
            # Python's own word on a mistake is plainer than numba's.
            raise self._refusal_in_a_plain_trial() or cannot_compile(self._rules, error) from None
        except MemoryError:
            raise
        except Exception as error:
            if not self._compiles:
                raise self._refusal(error) from error  # a debugger finds the rules' own frames behind it
            error_with_line = self._repeat_failed_step(saved)
            raise self._refusal(error_with_line or error) from None

    def _changing_arrays(self) -> list[np.ndarray]:
        return [self.strategy, self._drawn, self.extinct, self._position, *self.traits.values(), *self._copies]

    def _repeat_failed_step(self, saved: list[np.ndarray]) -> Exception | None:
        """Play again from the saved arrays, but the step that has failed uncompiled. Return the error of that."""
        round_ = int(self._position[ROUND]) + 1
        step = int(self._position[STEP])
        for array, earlier in zip(self._changing_arrays(), saved, strict=True):
            array[:] = earlier
        self._play(self._loop, round_, last_step=step)
        try:
            plain_loop = bound_loop(self._rules, self._rule, group_size=0, compiles=False)
            self._play(plain_loop, round_, last_step=step + 1)
        except Exception as error:
            return error
        return None

    def _refusal_in_a_plain_trial(self) -> Refusal | None:
        """Play a few rounds on a small lattice uncompiled, and return what stops them."""
        groups = lattice_groups("square", TRIAL_SIZE)
        trial = RulesLane(self._rules, groups, self._rule, self._at_once, self._point, seed=1, compiles=False)
        strategies = np.random.default_rng(0).integers(len(self._rules.definition.strategies), size=groups.sites)
        try:
            trial.take_up(0, strategies, None, trial.extinct)
            trial.start()
            trial.advance(TRIAL_ROUNDS)
        except Refusal as refusal:
            return refusal
        return None

    def _refusal(self, error: Exception) -> Refusal:
        round_ = self._position[ROUND] + 1
        if round_ == 0:
            when = "at the start"
        elif self._position[STEP] < len(self.strategy):
            when = f"in round {round_}"
        else:
            when = f"after round {round_}"
        return self._rules.refusal(error, when)


@compiled
def _sum(values: np.ndarray) -> float:
    """Add in one fixed order, which NumPy's own sum does not promise."""
    total = 0.0
    for value in values:
        total += value
    return total
