"""What all runs of a search have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.games import attachments
from spatialpgg.games.checks import check_fit, checked_start
from spatialpgg.games.registry import new_run
from spatialpgg.model.game import Game
from spatialpgg.model.run import Run


@dataclass(frozen=True)
class Setup:
    game: Game
    choices: Mapping[str, str]  # the game's variant and options
    fixed: Mapping[str, float]  # the parameters that no run varies
    engine: str
    first_seed: int
    folder: Path  # of the study, which has copies of the files that it names
    payoffs: bool = False  # its runs record them

    def seeds(self, count: int) -> tuple[int, ...]:
        return tuple(range(self.first_seed, self.first_seed + count))

    def run(
        self,
        varied: Mapping[str, tuple[float, ...]],
        seed: int | tuple[int, ...],
        size: int,
        rounds: int,
        start: str,
        snapshots: tuple[int, ...] = (),
    ) -> Run:
        """Return one run, with its graph, rules and start at hand. The values of a scan are first checked here."""
        values = {**self.fixed, **varied}
        settings: dict[str, Any] = {**self.game.identity, **self.choices, **values, "start": start}
        graph = self._attached("lattice", settings)
        rules = self._attached("game", settings)
        start_array = self._attached("start", settings)
        self._check_fit(varied, size, start)
        run = new_run(
            **settings,
            seed=seed,
            size=size,
            rounds=rounds,
            snapshots=snapshots,
            engine=self.engine,
            mean_of_all_rounds=True,
        )
        run = replace(run, graph=graph, rules=rules, payoffs=self.payoffs)  # a parameter may have such a name
        if start_array is None:
            return run
        return replace(run, start=checked_start(self.game, run.lattice, start_array), start_name=start)

    def _check_fit(self, varied: Mapping[str, tuple[float, ...]], size: int, start: str) -> None:
        values = {axis: list(varied[axis]) if axis in varied else [self.fixed[axis]] for axis in self.game.axes}
        try:
            check_fit(self.game, self.choices, values, size, start)
        except ValueError as error:
            raise Refusal(str(error)) from None

    def _attached(self, key: str, settings: Mapping[str, Any]) -> Any:
        """Return the graph, rules or start that a key names, from the study's copy. Most values name none."""
        name = attachments.name_in(key, settings.get(key))
        if not name:
            return None
        return attachments.attached(name, self.folder)
