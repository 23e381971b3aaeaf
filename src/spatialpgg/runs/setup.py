"""What all runs of a search have in common."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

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
        values: dict[str, Any] = {**self.fixed, **varied}
        settings: dict[str, Any] = {**self.game.identity, **self.choices, **values, "start": start}
        graph = self._attached("lattice", settings)
        rules = self._attached("game", settings)
        array = self._attached("start", settings)
        lists = {axis: np.ravel(values[axis]).tolist() for axis in self.game.axes}
        try:
            check_fit(self.game, self.choices, lists, size, start)
        except ValueError as error:
            raise Refusal(str(error)) from None
        if array is not None:
            settings["start"] = checked_start(self.game, self.choices.get("lattice", "square"), array)
            settings["start_name"] = start
        settings |= {"seed": seed, "size": size, "rounds": rounds, "snapshots": snapshots, "engine": self.engine}
        return new_run(**settings, graph=graph, rules=rules, mean_of_all_rounds=True)

    def _attached(self, key: str, settings: Mapping[str, Any]) -> Any:
        name = attachments.name_in(key, settings.get(key))
        return attachments.attached(name, self.folder) if name else None
