"""What a kind of product declares.

A kind is a folder, and one line in `study/kinds.py`. In the folder, `product.py` subclasses `Product`, `table.py` has
`make_table(job)`, and `figure.py` has `make_figure(job)`. Every job parses the Snakefile, which imports each
`product.py`, so those import no analysis and no plots.

The subclass has a field for each key, beginning with `kind: Literal["its_name"]`. The docstring below a field goes into
config/README.md. `spatialpgg.inputs.values` and `spatialpgg.games.key_types` have the types. A kind that measures
something over many seeds subclasses `Ensemble`, which brings the keys and the jobs of its runs; `outcomes` is a short
example. Its table and figure get their keys back by `from_settings(job.settings)`.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, get_args

from spatialpgg.analysis.wording import Paragraph
from spatialpgg.games.keys import OfGame
from spatialpgg.inputs.values import WORD, Name
from spatialpgg.model.game import Game
from spatialpgg.products import reserved_names
from spatialpgg.products.figure_keys import LAYOUT_KEYS, FigureKeys
from spatialpgg.products.figure_subjects import Subjects
from spatialpgg.runs.jobs import SimulationJob

DEFAULT_TARGETS = ("figures", "claims")
SECTIONS = ("Claims", "Figures", "Measurements", "Diagnostics")  # of the page, in their order
ONLY_DRAWN = ("x_axis", "y_axis", "figure")  # keys that change no table
YIELDING_KEYS = ("figure", "average_from")  # a game's parameter of such a name takes the place of the key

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


class PageTitle(NamedTuple):
    title: str
    subtitle: str


class Product(OfGame):
    kind: str
    """What it is."""
    name: Name
    """The name of its files, such as NAME.png, NAME.pdf and NAME.csv."""
    caption: str = ""
    """Plain text, for the study's page and for the report."""
    target: Target = "figures"
    """The Snakemake target that builds it. `figures` and `claims` are built by default, any other on request."""
    figure: FigureKeys | None = None
    """Its width, title, legend, colours and so on, [for a journal](../docs/figures.md)."""

    # One job writes the tables, and one the figures. {} stands for `table_name` in the first two, and else for `name`.
    TABLES: ClassVar[tuple[str, ...]] = ()  # each as .nc and .csv
    WITH_TABLES: ClassVar[tuple[str, ...]] = ()  # further files, with their suffixes
    FIGURES: ClassVar[tuple[str, ...]] = ("{}",)  # each as .png and .pdf
    WITH_FIGURES: ClassVar[tuple[str, ...]] = ()
    REPORTED: ClassVar[Mapping[str, str]] = {"{}.png": "chart"}  # files, with their captions in workflow/report/
    CAPTIONS: ClassVar[Mapping[str, str]] = {}  # on the page, of its figures after the first
    FIGURE_KEYS: ClassVar[tuple[str, ...]] = LAYOUT_KEYS  # those under `figure` that its figures heed
    SECTION: ClassVar[str] = "Measurements"  # of the page and the report
    PAGE_TITLE: ClassVar[PageTitle | None] = None  # of the page of a study that has it, in place of the study's name

    # The columns that stand beside the game's parameters in its tables, also in those that it only works with.
    # A study is refused if a parameter has one of these names, since the one column would overwrite the other.
    COLUMNS: ClassVar[tuple[str, ...]] = ()

    PLAYS: ClassVar[bool] = False  # it has runs of its own, and so a game
    OF_ANY_GAME: ClassVar[bool] = True  # else it is about the paper's game
    TAKES_WHAT_IS_BUILT: ClassVar[bool] = False  # its table does without sources that belong to other targets

    @classmethod
    def kind_name(cls) -> str:
        """Return the word that a user types as `kind`."""
        (word,) = get_args(cls.model_fields["kind"].annotation)
        return word

    @classmethod
    def module(cls, task: Literal["table", "figure"]) -> str:
        """Return the name of the module that makes its tables or its figures. It lies beside the class's own."""
        folder = cls.__module__.rpartition(".")[0]
        return f"{folder}.{task}"

    @classmethod
    def game_name(cls, game: Game) -> Mapping[str, str]:
        return game.identity if cls.PLAYS else {}

    @property
    def table_name(self) -> str:
        return self.name

    def settings(self) -> Settings:
        """Return the keys that decide its files, flat as a user types them. `from_settings` reads them back."""
        settings = self.model_dump(exclude={"caption", "target"}, exclude_none=True)
        if self.figure:
            settings["figure"] = self.figure.resolved(self.figure_subjects())
        return settings

    def table_settings(self) -> Settings:
        """Return those of them that decide its tables."""
        return self.model_dump(exclude={"caption", "target", *ONLY_DRAWN}, exclude_none=True)

    def figure_subjects(self) -> Subjects:
        """Return what tells its curves and panels apart, for `of` and `panels` under the key `figure`."""
        return Subjects(self.game)

    # Checks beyond `check`. Each raises a ValueError that begins with the key. A stored study is never put to them.

    def check_among(self, products: Mapping[str, "Product"]) -> None:
        """Refuse it if it needs a product that the study lacks."""

    def check_request(self) -> None:
        """Refuse it if its result would mislead."""

    def check_figure(self) -> None:
        """Refuse a key under `figure` that would have no effect, or that names what the figure does not show."""
        if not self.figure:
            return
        if not self.FIGURES:
            raise ValueError(f"figure: {self.kind} has none")
        try:
            self.figure.check_are_among(self.FIGURE_KEYS, self.kind)
            self.figure.resolved(self.figure_subjects())
        except ValueError as error:
            raise ValueError(f"figure.{error}") from None

    @classmethod
    def check_parameter_names(cls, game: Game, product_name: str) -> None:
        """Refuse a game with a parameter whose name this kind needs for something else."""
        reserved = cls.reserved_names(game)
        for name in game.axes:
            if name in reserved:
                raise ValueError(
                    f"game: the parameter {name} is {reserved[name]}, so the product {product_name} cannot have it; "
                    "give the parameter another name"
                )

    @classmethod
    def reserved_names(cls, game: Game) -> dict[str, str]:
        """Return the names that a parameter cannot have in a product of this kind, each with what it is."""
        reserved = reserved_names.of_columns(cls.columns(game), cls.kind_name())
        takes_parameters = any(name in game.parameters for name in cls.game_keys(game))
        if takes_parameters:  # they stand beside its keys, also in the settings of its jobs
            reserved |= dict.fromkeys(reserved_names.ADDED_TO_SETTINGS, "an entry in the records of a study")
            needed_keys = [key for key in cls.own_keys() if key not in YIELDING_KEYS]
            reserved |= dict.fromkeys(needed_keys, f"a key of {cls.kind_name()}")
        return reserved

    @classmethod
    def columns(cls, game: Game) -> list[str]:
        """Return `COLUMNS`, and any further ones whose names follow from the game."""
        return list(cls.COLUMNS)

    # Its jobs

    def simulations(self, seed: int) -> Mapping[str, SimulationJob]:
        """Return its jobs of the rule `simulate`, by the names of their folders. `seed` is the study's."""
        return {}

    def table_job(self, products: Mapping[str, "Product"]) -> tuple[Settings, list[Source]]:
        """Return the settings of the job that makes its tables, and what that job reads."""
        return self.table_settings(), [Source(self.name, "manifests")]

    def figure_job(self, products: Mapping[str, "Product"]) -> tuple[Settings, list[Source]]:
        """Return the settings of the job that makes its figures, and what that job reads."""
        return self.settings(), [Source(self.name, "tables")]

    def findings(self, folder: Path) -> list[Paragraph]:
        """Return what it has found, in a few sentences for the top of the study's page and the workflow's end."""
        return []

    def on_page(self, folder: Path) -> list[PageInsert]:
        """Return what the study's page shows of it, beside its pictures and its links."""
        return []


def one_of_products(names: list[str]) -> str:
    """Return the part of a message that lists the products which a key could name."""
    if not names:
        return "and the study has none"
    return f"one of {', '.join(names)}"
