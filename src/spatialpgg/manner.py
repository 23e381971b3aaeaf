"""How a run is carried out: on how many cores, and whether it shows its progress. Neither changes a bit of it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from spatialpgg import values
from spatialpgg.sharing import usable_cores


def _all(cores: Any) -> Any:
    return usable_cores() if isinstance(cores, str) and cores.strip().lower() == "all" else cores


class Manner(values.Keys):
    cores: Annotated[int, Field(ge=1), values.WHOLE, BeforeValidator(_all)]
    progress: bool | None


def checked_manner(cores: Any, progress: Any) -> Manner:
    return values.checked(Manner, {"cores": cores, "progress": progress})
