"""The registry of the kinds of product. The config, its schema, the plan and the workflow's rules all follow it."""

from collections.abc import Mapping
from typing import Any, get_args

from spatialpgg.games.reading import spelled_game
from spatialpgg.games.registry import DEFAULT_GAME, game_of
from spatialpgg.paper.claims.product import Claims
from spatialpgg.paper.conversions.product import Conversions
from spatialpgg.paper.costs.product import Costs
from spatialpgg.paper.profile.product import Profile
from spatialpgg.paper.readings.product import Readings
from spatialpgg.products.animation.product import Animation
from spatialpgg.products.comparison.product import Comparison
from spatialpgg.products.curves.product import Curves
from spatialpgg.products.diagnostics.product import Diagnostics
from spatialpgg.products.heatmap.product import HeatMap
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.products.phase_diagram.product import PhaseDiagram
from spatialpgg.products.snapshots.product import SnapshotSeries
from spatialpgg.products.thresholds.product import Thresholds

GENERAL = (PhaseDiagram, Diagnostics, SnapshotSeries, Animation, Curves, HeatMap, Outcomes, Thresholds, Comparison)
OF_THE_PAPER = (Profile, Conversions, Costs, Claims, Readings)

KINDS: dict[str, Any] = {  # for the paper's game
    get_args(each.model_fields["kind"].annotation)[0]: each.for_game(DEFAULT_GAME) for each in GENERAL + OF_THE_PAPER
}


def checked_product(given: Mapping[str, Any]) -> Any:
    """Of a known kind, and of any game. It opens no file."""
    model = KINDS[given["kind"]]
    if given.get("game") is None:
        return model.model_validate(given)
    if not model.OF_ANY_GAME:
        raise ValueError(f"kind: {given['kind']} is about the paper's game, and does not apply to one of your own")
    text = spelled_game(given["game"])
    return model.__base__.for_game(game_of({"game": text})).model_validate({**given, "game": text})
