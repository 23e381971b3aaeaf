"""The engine `events` of the paper's game."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from spatialpgg.engine.spec import EngineSpec, Points, QuietCost
from spatialpgg.games.punishment.parameters import DEFAULT_READING, Point, PunishmentRules
from spatialpgg.model.run import Run

if TYPE_CHECKING:
    from spatialpgg.engine.state import Engine, State

LARGEST_SIZE = 32_000  # a coordinate must fit 15 bits, and twice the number of bonds 32


def _build(run: Run, points: Points, seed: int, state: "State") -> "Engine":
    from spatialpgg.games.punishment.events.engine import EventsEngine

    return EventsEngine([Point(*point) for point in points], PunishmentRules.of(**run.choices), seed, state)


def _check_reading(choices: Mapping[str, Any]) -> None:
    reading = choices.get("reading", DEFAULT_READING)
    if reading != DEFAULT_READING:
        raise ValueError(f"reading: the events engine knows only {DEFAULT_READING}, not {reading}")


EVENTS = EngineSpec(
    "events",
    _build,
    site_bytes=lambda site: 16 * site.state_bytes,
    attempt_nanoseconds=19.0,
    quiet_cost=QuietCost(site=0.7, front_site=400.0),
    has_reference_bits=False,
    largest_size=LARGEST_SIZE,
    check_choices=_check_reading,
)
