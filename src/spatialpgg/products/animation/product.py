"""A film of the lattice."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from spatialpgg.games import keys
from spatialpgg.games.registry import game_of
from spatialpgg.inputs import values
from spatialpgg.model.game import Game
from spatialpgg.products.base import Job
from spatialpgg.products.snapshots.product import OnePoint, Row


class Animation(OnePoint):
    kind: Literal["animation"]
    """NAME.gif: the lattice beside the shares of the strategies. NAME.png is its last frame."""
    rounds: Annotated[int, Field(ge=1, le=values.MOST_ROUNDS), values.WHOLE]
    """The length of the run."""
    frames: Annotated[int, Field(ge=1, le=1000), values.WHOLE] = 100
    """Evenly spaced pictures after the start, ten to a second."""
    seeds: values.Seeds = 1
    """Independent runs. The first that is still mixed in the most frames is shown."""

    WITH_FIGURES: ClassVar = ("{}.gif", "data/{}.csv")
    REPORTED: ClassVar = {"{}.gif": "animation"}

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        return super().game_keys(game) | keys.keys_for(game, [game.variant.name])

    @property
    def rows(self) -> list[Row]:
        snapshots = sorted({self.rounds * frame // self.frames for frame in range(self.frames + 1)})
        row = Row.for_game(self.GAME)
        return [row.model_construct(None, **self.model_dump(include=set(row.model_fields)), snapshots=snapshots)]

    @classmethod
    def make_figure(cls, job: Job) -> None:
        import pandas as pd

        from spatialpgg.analysis.shown_run import shown_runs
        from spatialpgg.plot.saving import save_figure
        from spatialpgg.products.animation.chart import as_gif, last_frame

        game, ((run, _),), name = game_of(job.settings), shown_runs(job), job.settings["name"]
        save_figure(job, name, lambda: last_frame(run, job.settings.get("trait"))[0])
        job.write("figure", f"{name}.gif", as_gif(run, job.settings["palette"], job.settings.get("trait")))
        shares = {observable: game.series(run, observable).round(9) for observable, _ in game.players.values()}
        effort = {"size": run.attrs["size"], "rounds": run.attrs["rounds"], "seeds": 1}
        job.write_data(name, pd.DataFrame({"time": run["time"], **shares, **effort}))
