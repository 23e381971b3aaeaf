"""The registry of the kinds of product. The config, its schema, the plan and the workflow's rules all follow it."""

from spatialpgg.paper.advantage.product import Advantage
from spatialpgg.paper.claims.product import Claims
from spatialpgg.paper.conversions.product import Conversions
from spatialpgg.paper.costs.product import Costs
from spatialpgg.paper.profile.product import Profile
from spatialpgg.paper.readings.product import Readings
from spatialpgg.products.animation.product import Animation
from spatialpgg.products.base import Product
from spatialpgg.products.comparison.product import Comparison
from spatialpgg.products.curves.product import Curves
from spatialpgg.products.diagnostics.product import Diagnostics
from spatialpgg.products.heatmap.product import HeatMap
from spatialpgg.products.outcomes.product import Outcomes
from spatialpgg.products.phase_diagram.product import PhaseDiagram
from spatialpgg.products.snapshots.product import SnapshotSeries
from spatialpgg.products.thresholds.product import Thresholds

# In the order of config/README.md. After a change here or to a kind's keys, run workflow/schemas/generate.py.
CLASSES: list[type[Product]] = [
    PhaseDiagram,
    Diagnostics,
    SnapshotSeries,
    Animation,
    Curves,
    HeatMap,
    Outcomes,
    Thresholds,
    Comparison,
    Profile,
    Conversions,
    Costs,
    Advantage,
    Claims,
    Readings,
]

KINDS = {product.kind_name(): product for product in CLASSES}
