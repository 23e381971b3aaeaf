"""What all products share."""

from typing import Annotated, Self

from pydantic import model_validator

from spatialpgg import values
from spatialpgg.model.parameters import DEFAULT_READING
from spatialpgg.settings import check_engine
from spatialpgg.values import Keys, Name

DEFAULT_TARGETS = ("figures", "claims")
Target = Annotated[Name, values.WORD]


class Named(Keys):
    name: Name
    """The name of its files, such as NAME.png, NAME.pdf and NAME.csv."""
    caption: str = ""
    """Plain text for the report."""
    target: Target = "figures"
    """The Snakemake target that builds it. `figures` and `claims` are built by default, any other on request."""

    def figures(self) -> list[str]:
        """The files that it writes, without their suffixes."""
        return [self.name]

    def tables(self) -> list[str]:
        return []

    def other_files(self) -> list[str]:
        """With their suffixes. Each has a sidecar."""
        return []

    def sources(self) -> list[str]:
        """The products that it is made from."""
        return []


class Product(Named):
    engine: values.EngineName = "lanes"
    """The engine of all its runs."""
    reading: values.Reading = DEFAULT_READING
    """Who raises π, and when it decays."""

    @model_validator(mode="after")
    def _engine_knows_reading(self) -> Self:
        check_engine(self.engine, self.reading)
        return self
