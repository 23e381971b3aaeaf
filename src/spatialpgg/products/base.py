"""What a kind of product declares.

A kind is a folder, and one line in `study/kinds.py`. In the folder, `product.py` subclasses `Product`, `table.py` has
`make_table(job)`, and `figure.py` has `make_figure(job)`. Every job parses the Snakefile, which imports each
`product.py`, so those import no analysis and no plots.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import model_validator

from spatialpgg.games import keys
from spatialpgg.games.checks import implied_size
from spatialpgg.inputs.values import WORD, Name
from spatialpgg.model.game import Game
from spatialpgg.runs.jobs import SimulationJob

DEFAULT_TARGETS = ("figures", "claims")
LONGEST_NAME = 120  # bytes
ONLY_DRAWN = ("x_axis", "y_axis")  # keys that change no table
Target = Annotated[Name, WORD]
Settings = dict[str, Any]  # JSON values: all that decides a job's output and no more, so that it reruns only if it must


class Source(NamedTuple):
    """Files that a job reads: a product's manifests, how each of its runs ended, its first table, or all its tables."""

    product: str
    files: Literal["manifests", "verdicts", "table", "tables"]


class PageInsert(NamedTuple):
    """A product's own piece of the study's page."""

    template: str  # a file in templates/
    content: object  # which that file reads as `insert.content`


class Product(keys.OfGame):
    name: Name
    """The name of its files, such as NAME.png, NAME.pdf and NAME.csv."""
    caption: str = ""
    """Plain text, for the study's page and for the report."""
    target: Target = "figures"
    """The Snakemake target that builds it. `figures` and `claims` are built by default, any other on request."""

    # One job writes the tables, and one the figures. {} stands for `table_name` in the first two, and else for `name`.
    TABLES: ClassVar[tuple[str, ...]] = ()  # each as .nc and .csv
    WITH_TABLES: ClassVar[tuple[str, ...]] = ()  # further files, with their suffixes
    FIGURES: ClassVar[tuple[str, ...]] = ("{}",)  # each as .png and .pdf
    WITH_FIGURES: ClassVar[tuple[str, ...]] = ()
    REPORTED: ClassVar[Mapping[str, str]] = {"{}.png": "chart"}  # files, with their captions in workflow/report/
    CAPTIONS: ClassVar[Mapping[str, str]] = {}  # on the page, of its figures after the first
    SECTION: ClassVar[str] = "Measurements"  # of the page and the report
    HAS_VERDICTS: ClassVar[bool] = False  # whether a table says how each of its runs ended
    PLAYS: ClassVar[bool] = False  # it has runs of its own, and so a game
    OF_ANY_GAME: ClassVar[bool] = True
    TAKES_WHAT_IS_BUILT: ClassVar[bool] = False  # its table does without sources that belong to other targets

    @classmethod
    def module(cls, task: Literal["table", "figure"]) -> str:
        """Return the name of the module that makes its tables or its figures. It lies beside the class's own."""
        folder = cls.__module__.rpartition(".")[0]
        return f"{folder}.{task}"

    @property
    def table_name(self) -> str:
        return self.name

    def check_among(self, products: Mapping[str, "Product"]) -> None:
        """Raises a ValueError if it needs a product that the study lacks."""

    def check_request(self) -> None:
        """Raises a ValueError if its result would mislead. A stored study is verified without this."""

    def simulations(self, seed: int) -> Mapping[str, SimulationJob]:
        """Its jobs for `workflow.jobs.simulate`, by the names of their folders. `seed` is the study's."""
        return {}

    def table_job(self, products: Mapping[str, "Product"]) -> tuple[Settings, list[Source]]:
        settings = {key: value for key, value in self.settings().items() if key not in ONLY_DRAWN}
        return settings, [Source(self.name, "manifests")]

    def figure_job(self, products: Mapping[str, "Product"]) -> tuple[Settings, list[Source]]:
        return self.settings(), [Source(self.name, "tables")]

    def settings(self) -> Settings:
        return self.model_dump(exclude={"caption", "target"}, exclude_none=True)

    def on_page(self, folder: Path) -> list[PageInsert]:
        """What the study's page shows of it, beside its pictures and its links."""
        return []


class OnOneEngine(Product):
    engine: str
    """The engine of all its runs."""

    PLAYS: ClassVar = True

    @classmethod
    def game_keys(cls, game: Game) -> keys.Fields:
        options = keys.keys_for(game, [option.name for option in game.options])
        return keys.identity(game) | options | {"engine": (keys.one_of(*game.engines), game.default_engine)}

    @model_validator(mode="before")
    @classmethod
    def _with_implied_size(cls, given: Any) -> Any:
        size = isinstance(given, dict) and implied_size(str(given.get("lattice")), str(given.get("start")))
        return {"size": size} | given if size else given

    @model_validator(mode="after")
    def _engine_knows_options(self) -> Self:
        self.GAME.engines[self.engine].check_choices(dict(self))
        return self


def first_seed_at(seed: int, fixed: Mapping[str, float]) -> int:
    """Replicate n has the first seed plus n. It has 48 bits, which a spreadsheet and any JSON reader keep."""
    digest = hashlib.sha256(json.dumps([seed, fixed], sort_keys=True).encode()).hexdigest()
    return int(digest[:12], 16)


def point_name(game: Game, fixed: Mapping[str, float]) -> str:
    """For a folder. A game with many parameters gets a digest in place of the last ones."""
    unusual = (axis for axis, value in fixed.items() if not game.is_default(axis, value))
    name = "_".join(f"{axis}{fixed[axis]!r}".removesuffix(".0") for axis in unusual)
    if len(name.encode()) <= LONGEST_NAME:
        return name
    return (
        f"{name.encode()[: LONGEST_NAME - 13].decode(errors='ignore')}_{hashlib.sha256(name.encode()).hexdigest()[:12]}"
    )
