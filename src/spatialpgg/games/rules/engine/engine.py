"""The engine for a game in Python. A fault of the compiled rules is found by making that one step again uncompiled."""

import re
import textwrap
from collections.abc import Callable, Sequence

import numpy as np
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from spatialpgg.engine.population import Census
from spatialpgg.engine.state import NEVER, State
from spatialpgg.errors import Refusal
from spatialpgg.games.rules.definition import RulesFile
from spatialpgg.games.rules.engine.binding import bound_loop
from spatialpgg.games.rules.engine.loop import ROUND, STEP
from spatialpgg.games.rules.engine.traits import from_words, to_words
from spatialpgg.model.lattices import Groups, lattice_groups
from spatialpgg.package.compiled import compiled

ATTEMPTS_PER_CALL = 2**21  # compiled code ignores Ctrl-C, so return to Python often
WHOLE_ROUND = 2**62
CONSTANTS = "outside a function, write np.array([...]) in place of a list or a dictionary"
TRIAL_SIZE, TRIAL_ROUNDS = 8, 3  # of a run that looks for the mistake behind a complaint of numba's


class RulesEngine:
    def __init__(
        self,
        rules: RulesFile,
        groups: Groups,
        rule: str,
        points: Sequence[tuple[float, ...]],
        seed: int,
        state: State,
        compiles: bool,
    ) -> None:
        self.round, self._shape = state.round, state.lattices.shape
        self._lanes = [_Population(rules, groups, rule, point, seed, compiles) for point in points]
        for lane, population in enumerate(self._lanes):
            traits = None if state.traits is None else state.traits[lane]
            population.take_up(state.round, state.lattices[lane], traits, state.extinct[lane])
            if traits is None and not state.is_resumed:
                population.start()

    def advance(self, until: int) -> None:
        for population in self._lanes:
            population.advance(until)
        self.round = max(self.round, until)

    def census(self) -> np.ndarray:
        return np.array([population.census() for population in self._lanes])

    def state(self) -> State:
        lattices = np.array([each.strategy for each in self._lanes], np.int8).reshape(self._shape)
        words = [to_words(each.traits, each.rules.definition.traits) for each in self._lanes if each.traits]
        traits = np.array(words).reshape(*self._shape, -1) if words else None
        return State(self.round, lattices, np.array([each.extinct for each in self._lanes]), traits=traits)


class _Population:
    def __init__(
        self, rules: RulesFile, groups: Groups, rule: str, point: tuple[float, ...], seed: int, compiles: bool
    ) -> None:
        self.rules, self.rule, self.point, self.seed, self.compiles = rules, rule, point, int(seed), compiles
        self._loop, game = bound_loop(rules, rule, groups.size, compiles), rules.definition
        self._structure = groups.table()
        self.strategy, self._drawn = np.zeros(groups.sites, np.int32), np.zeros(1, np.int64)
        self.traits = {name: np.repeat(one[None], groups.sites, axis=0) for name, one in game.traits.items()}
        self.extinct, self._position = np.full(len(game.strategies) + 1, NEVER), np.zeros(2, np.int64)
        self._count = Census(self.strategy, groups, len(game.strategies), 1)
        self._rounds_per_call = 1 + ATTEMPTS_PER_CALL // groups.sites

    def take_up(self, round_: int, strategy: np.ndarray, words: np.ndarray | None, extinct: np.ndarray) -> None:
        self.strategy[:], self.extinct[:], self._position[ROUND] = strategy.ravel(), extinct, round_
        if words is not None:
            self.traits = from_words(words.reshape(len(self.strategy), -1), self.rules.definition.traits)

    def start(self) -> None:
        """Play round 0, which is the rules' own `start`."""
        self._position[ROUND], self.extinct[:] = -1, NEVER
        self.advance(0)

    def advance(self, until: int) -> None:
        while self._position[ROUND] < until and self.extinct[-1] == NEVER:
            stop = min(until, int(self._position[ROUND]) + self._rounds_per_call)
            changing: list[np.ndarray] = [
                self.strategy,
                self._drawn,
                self.extinct,
                self._position,
                *self.traits.values(),
            ]
            before = [array.copy() for array in changing]
            try:
                self._play(self._loop, stop)
            except (NumbaError, UnsupportedBytecodeError, NotImplementedError) as error:
                raise self._not_compiled(error) from None
            except MemoryError:
                raise
            except Exception as error:
                if not self.compiles:
                    raise self._refusal(error) from error  # a debugger finds the rules' own frames behind it
                round_, step = self._position.tolist()
                for array, saved in zip(changing, before, strict=True):
                    array[:] = saved
                self._play(self._loop, round_ + 1, step)
                raise self._refusal(self._fault_of_step(round_ + 1, step) or error) from None

    def census(self) -> np.ndarray:
        means = [_sum(values.reshape(-1)) / values.size for values in self.traits.values()]
        for name in (name for name, mean in zip(self.traits, means, strict=True) if not np.isfinite(mean)):
            raise Refusal(f"{self.rules.path}: by round {self._position[ROUND]}, the trait {name} is no longer finite")
        return np.append(self._count()[0], means)

    def _play(self, loop: Callable[..., None], until: int, last_step: int = WHOLE_ROUND) -> None:
        first, members = self._structure
        values, mutation = (self.point[:-1], self.point[-1]) if self.rules.definition.imitates else (self.point, 0)
        arrays, traits = (self.strategy, first, members, self._drawn), tuple(self.traits.values())
        values = tuple(map(float, values))
        with np.errstate(all="ignore"):  # the rules' own operators stop at a fault
            loop(
                arrays, traits, values, np.float32(mutation), self.seed, self.extinct, self._position, until, last_step
            )

    def _fault_of_step(self, round_: int, step: int) -> Exception | None:
        try:
            self._play(bound_loop(self.rules, self.rule, 0, compiles=False), round_, step + 1)
        except Exception as error:
            return error
        return None

    def _refusal(self, error: Exception) -> Refusal:
        round_ = self._position[ROUND] + 1
        when = "at the start" if round_ == 0 else f"in round {round_}"
        return self.rules.refusal(
            error, when if self._position[STEP] < len(self.strategy) or not round_ else f"after round {round_}"
        )

    def _not_compiled(self, error: Exception) -> Refusal:
        """Python's own word on a mistake is plainer than numba's."""
        trial = _Population(self.rules, lattice_groups("square", TRIAL_SIZE), self.rule, self.point, 1, compiles=False)
        strategies = np.random.default_rng(0).integers(len(self.rules.definition.strategies), size=TRIAL_SIZE**2)
        try:
            trial.take_up(0, strategies, None, trial.extinct)
            trial.start()
            trial.advance(TRIAL_ROUNDS)
        except Refusal as refusal:
            return refusal
        text = re.sub(r"\x1b\[\d*m", "", str(error))
        lines = re.findall(rf'File "[^"]*{re.escape(self.rules.path.name)}", line (\d+)', text)
        causes = (line.strip() for line in text.splitlines() if not re.match(r"\s*(Failed in |$)", line))
        cause = re.sub(r"World\(.*\)", "world", textwrap.shorten(next(causes, ""), 400, placeholder=" ..."))
        where = self.rules.place(int(lines[0])) if lines else str(self.rules.path)
        return Refusal(
            f"{where}: numba cannot compile this: {cause}\nKeep to numbers, loops and NumPy's arrays; {CONSTANTS}."
        )


@compiled
def _sum(values: np.ndarray) -> float:
    """In one fixed order, which NumPy's own sum does not promise."""
    total = 0.0
    for value in values:
        total += value
    return total
