"""The config of a study. The schema in workflow/schemas and the table in config/README.md are generated from this."""

from collections.abc import Callable, Collection
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, InstanceOf, SerializeAsAny

from spatialpgg.games.key_types import option_type
from spatialpgg.games.registry import DEFAULT_GAME
from spatialpgg.inputs.validation import Keys, Typed, checked
from spatialpgg.inputs.values import WORD, Device, Name, Positive, Seed
from spatialpgg.products.base import Product
from spatialpgg.study.kinds import KINDS
from spatialpgg.study.product_keys import new_product
from spatialpgg.study.shared_keys import with_shared_keys

RESERVED_FOLDERS = ("runs", "published")  # of results/
# Of the workflow. A target is a rule too.
RULES = {"all", "simulate", "simulate_only", "simulate_on_gpu", "leg", "index"}
RULES |= {f"{kind}_{task}" for kind in KINDS for task in ("table", "figure")}

(READING,) = DEFAULT_GAME.options  # a study may choose it for all its products
Reading: Any = option_type(READING)
HandedDown = Annotated[Any, Field(exclude=True)]  # each product has taken it over
AnyProduct = Annotated[SerializeAsAny[InstanceOf[Product]], BeforeValidator(new_product)]


class Study(Keys):
    """A `reading` here holds for products that name none. If it is not the default, `lanes` replaces `events`."""

    reading: Reading = READING.choices[0]
    """Who raises the punishing activity, and when it decays."""
    name: Name
    """The outputs go to results/NAME."""
    seed: Seed = 1
    """The seed of every run derives from this one."""
    palette: Annotated[Literal["paper", "colorblind"], WORD] = "paper"
    """The paper's red and green, or colours that colour-blind readers can tell apart."""
    game: HandedDown = None
    """[A game of your own](../docs/games.md): its keys, its file, or a shipped name. A product may name another."""
    lattice: HandedDown = None
    """For your own game. A graph is its file, or an [ensemble](../docs/graphs.md#ensembles) of random ones."""
    graph_files: dict[str, str] | None = None
    """What the figures call [each graph](../docs/graphs.md). The workflow fills in their files' names."""
    rule: HandedDown = None
    """For your own game: how strategies spread."""
    update: HandedDown = None
    """For your own game: `sequential`, or `synchronous` for all sites at once, which is the default under `best`."""
    mutation: HandedDown = None
    """For your own game: the chance that an attempt draws a strategy at random."""
    products: Annotated[list[AnyProduct], Field(min_length=1)]
    """What to make."""
    checkpoint_seconds: Annotated[Positive, Field(exclude=True)] = 30
    """The time between two checkpoints of a run. It changes no result, and reruns nothing."""
    device: Annotated[Device, Field(exclude=True)] = "cpu"
    """Where to play the runs; see [On a GPU](../docs/gpu.md). It changes no result, and reruns nothing."""

    @classmethod
    def read(cls, typed: Typed, build: Callable[[Typed], Self], context: Any) -> Self:
        return super().read(with_shared_keys(typed), build, context)

    @classmethod
    def known_keys(cls, context: Any) -> dict[str, Collection[str]]:
        return super().known_keys(context) | {READING.name: READING.other_names}

    @classmethod
    def inner_models(cls) -> list[tuple[str, type[Keys]]]:
        return [("products", kind) for kind in KINDS.values()]

    def check(self) -> None:
        if self.name.casefold() in RESERVED_FOLDERS:
            raise ValueError(f"name: results/{self.name} is reserved")
        self._check_files_differ()
        by_name = {product.name: product for product in self.products}
        for number, product in enumerate(self.products):
            try:
                _check_target(product.target)
                product.check_among(by_name)
                product.check_request()
                product.check_figure()
            except ValueError as error:
                raise ValueError(f"products[{number}].{error}") from None

    def _check_files_differ(self) -> None:
        """Refuse two products with a file of one name. Letter case is ignored, as some file systems ignore it."""
        taken: set[str] = set()
        for number, product in enumerate(self.products):
            for name, key in _names_taken_by(product).items():
                if name.casefold() in taken:
                    raise ValueError(f"products[{number}].{key}: {name} is taken by an earlier product")
                taken.add(name.casefold())


def _names_taken_by(product: Product) -> dict[str, str]:
    """Return its name and those of its files, each with the key that decides it."""
    names = {product.name: "name"}
    for pattern in (*product.FIGURES, *product.WITH_FIGURES):
        names[pattern.format(product.name)] = "name"
    table_key = "name" if product.table_name == product.name else "table"
    for pattern in product.TABLES:
        names[f"{pattern.format(product.table_name)}.csv"] = table_key
    return names


def _check_target(target: str) -> None:
    if not target.isidentifier() or target in RULES:
        raise ValueError(f"target: should be one word, and no rule's (got {target})")


def checked_study(config: Any) -> Study:
    """Return the study, or raise a Refusal with a line for each bad key. It opens no file."""
    return checked(Study, config)
