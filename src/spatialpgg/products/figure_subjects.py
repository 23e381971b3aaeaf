"""What a figure shows, and so what the key `of` of a series can name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import PlainValidator

from spatialpgg.games.observable_formulas import observable_meant
from spatialpgg.inputs.parsing import is_meant, named, plain_letters
from spatialpgg.model.game import Game
from spatialpgg.model.graph_ensembles import kind_in
from spatialpgg.model.lattices import sites_in_graph

MOST_LISTED = 12  # values in a message


def _word_or_values(typed: Any) -> Any:
    if isinstance(typed, str):
        return typed
    if isinstance(typed, Mapping) and all(_are_values(each) for each in typed.values()):
        return dict(typed)
    raise ValueError("should be a word, or keys with values as in {size: 100}")


def _are_values(typed: Any) -> bool:
    values = _as_list(typed)
    return bool(values) and all(isinstance(value, str | int | float) for value in values)


def _as_list(typed: Any) -> list:
    return typed if isinstance(typed, list) else [typed]


Selector = Annotated[Any, PlainValidator(_word_or_values, json_schema_input_type=str | dict[str, Any])]


@dataclass(frozen=True)
class Subjects:
    """The columns of a table that tell a figure's curves and panels apart."""

    game: Game
    values: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # that each column is known to take
    of_strategies: str = ""  # a further column with sets of strategies, such as C+D. Only the runs tell which occur.
    lattices: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # the values that stand for each there

    @property
    def columns(self) -> list[str]:
        return [self.of_strategies, *self.values] if self.of_strategies else list(self.values)

    def column_named(self, typed: str) -> str:
        column = named(typed, self.columns)
        if column not in self.columns:
            raise ValueError(f"one of {', '.join(self.columns)} (got {typed})")
        return column

    def selected_by(self, selector: str | Mapping[str, Any]) -> dict[str, list]:
        """Return the values that it picks in each column, but for columns in which it picks all."""
        if isinstance(selector, str):
            column = "lattice" if selector in self.lattices else self._column_with(selector)
            selector = {column: selector}
        selected = {}
        for key, typed in self._with_lattice_as_drawn(selector).items():
            try:
                column = self.column_named(key)
            except ValueError as error:
                raise ValueError(f"each key should be {error}") from None
            values = [value for each in _as_list(typed) for value in self._some_values_meant(column, each)]
            if set(values) != set(self.values.get(column, ())):
                selected[column] = values
        return selected

    def _with_lattice_as_drawn(self, selector: Mapping[str, Any]) -> dict[str, Any]:
        """In a figure, the numbers of an ensemble of graphs have left its name for columns of their own."""
        name = str(selector.get("lattice"))
        if name not in self.lattices:
            return dict(selector)
        drawn: dict[str, Any] = {"size": sites_in_graph(name)} if kind_in(name) else {}
        drawn |= self.lattices[name]
        return {**selector, **{column: value for column, value in drawn.items() if column in self.values}}

    def _column_with(self, word: str) -> str:
        """Return the first column in which a word stands. A number needs its key."""
        with_words = [column for column in self.columns if all(isinstance(each, str) for each in self._known(column))]
        for column in with_words:
            if self._values_meant(column, word):
                return column
        words = [each for column in with_words for each in self._known(column)]
        raise ValueError(f"should be one of {self._listed(words)}, or keys with values as in {{r: 4}} (got {word})")

    def _some_values_meant(self, column: str, typed: Any) -> list:
        values = self._values_meant(column, typed)
        if not values:
            raise ValueError(f"{column} should be one of {self._listed(self._known(column))} (got {typed})")
        return values

    def _values_meant(self, column: str, typed: Any) -> list:
        if column == self.of_strategies:
            return list(self._set_of_strategies(str(typed)))
        held = self.values[column]
        if column == "observable":
            typed = observable_meant(self.game, typed)
        if typed in held:
            return [held[held.index(typed)]]
        alike = [value for value in held if is_meant(typed, value)]
        if not alike and column == "lattice":  # as `barabasi_albert` for an ensemble with all its numbers
            words = set(plain_letters(str(typed)).lower().split())
            return [value for value in held if words and words <= set(value.split())]
        return alike

    def _set_of_strategies(self, typed: str) -> Iterator[str]:
        """Yield its name, with the strategies in the order of the alphabet, if the game has them all."""
        members = {named(name, self._known(self.of_strategies)) for name in typed.split("+")}
        if members <= set(self._known(self.of_strategies)):
            yield "+".join(sorted(members))

    def _known(self, column: str) -> Sequence[Any]:
        if column == self.of_strategies:
            return list(dict.fromkeys([*self.game.strategies, *self.game.players]))
        return self.values[column]

    def _listed(self, values: Sequence[Any]) -> str:
        short_names = {name: short for short, name in self.game.short_names.items()}
        words = [short_names.get(value, value) if isinstance(value, str) else f"{value:g}" for value in values]
        return ", ".join(words[:MOST_LISTED]) + (", ..." if len(words) > MOST_LISTED else "")
