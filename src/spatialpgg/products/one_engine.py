"""What the products share that play all their runs on one engine, with one value of each of the game's options."""

from typing import ClassVar

from spatialpgg.games.checks import implied_size
from spatialpgg.games.key_types import EngineName, default_from
from spatialpgg.games.keys import GameKeys, one_value
from spatialpgg.games.registry import game_of
from spatialpgg.inputs.validation import Typed
from spatialpgg.model.game import Game
from spatialpgg.products.base import Product


class OnOneEngine(Product):
    """A subclass has the key `size`."""

    engine: EngineName = default_from(lambda game: game.default_engine)
    """The engine of all its runs."""

    PLAYS: ClassVar = True

    @classmethod
    def game_keys(cls, game: Game) -> GameKeys:
        return one_value(game, [option.name for option in game.options])

    @classmethod
    def fill_in(cls, typed: Typed, game: Game) -> Typed:
        if isinstance(typed.get("lattice"), list):
            raise ValueError(f"lattice: {cls.kind_name()} takes one, and no list; give each a product of its own")
        size = implied_size(str(typed.get("lattice")), str(typed.get("start")))
        if size:
            return {"size": size} | typed
        return typed

    def check(self) -> None:
        self.game.engines[self.engine].check_choices(self.choices)

    @property
    def choices(self) -> dict[str, str]:
        """The game's options, and its variant if that holds for the whole product."""
        return self.game.choices_in(self.game_values)

    @property
    def chosen_game(self) -> Game:
        """The game under those choices."""
        return game_of(self.game.identity | self.choices)
