"""The registry of the kinds of product. The config, its schema, the plan and the workflow's rules all follow it."""

from typing import Any, get_args

from spatialpgg.paper.products import Claims, Conversions, Costs, Profile, Readings
from spatialpgg.products.animation import Animation
from spatialpgg.products.curves import Curves
from spatialpgg.products.diagnostics import Diagnostics
from spatialpgg.products.outcomes import Outcomes
from spatialpgg.products.phase_diagram import PhaseDiagram
from spatialpgg.products.snapshots import SnapshotSeries
from spatialpgg.products.thresholds import Thresholds

GENERAL = (PhaseDiagram, Diagnostics, SnapshotSeries, Animation, Curves, Outcomes, Thresholds)
OF_THE_PAPER = (Profile, Conversions, Costs, Claims, Readings)

KINDS: dict[str, Any] = {get_args(each.model_fields["kind"].annotation)[0]: each for each in GENERAL + OF_THE_PAPER}
