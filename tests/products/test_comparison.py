"""The verdicts of the product `comparison`."""

import numpy as np
import pandas as pd
import pytest

from spatialpgg.products.comparison.product import Published
from spatialpgg.products.comparison.table import compared


@pytest.mark.parametrize(
    ("value", "mean", "error", "drifting", "verdict", "why"),
    [
        (0.1, 0.115, 0.003, 0, "agrees", "^$"),
        (0.1, 0.12, 0.003, 0, "differs", "^$"),
        (0.1, 0.118, 0.003, 0, "undecided", "2 to 3 errors"),
        (0.1, 0.33, 0.33, 0, "undecided", "error above 0.02"),
        (-10, -10.1, 0.09, 0, "agrees", "^$"),
        (0.1, 0.1, 0.003, 1, "undecided", "1 of the 6 seeds had not settled"),
        (0.1, 0.5, 0.003, 6, "undecided", "6 of the 6 seeds had not settled"),
        (0.1, 0.1, np.nan, 0, "undecided", "no error"),
        (0.1, np.nan, np.nan, 0, "undecided", "no value"),
    ],
)
def test_only_a_precise_and_settled_mean_agrees(value, mean, error, drifting, verdict, why):
    table = pd.DataFrame([{"mean": mean, "error": error, "drifting": drifting, "size": 9, "rounds": 9, "seeds": 6}])
    number = Published(of="curve", value=value, tolerance=0.01, source="none")
    row = compared([number], {"curve": table.assign(observable="rho_C")})
    assert row["verdict"].item() == verdict
    assert row["why"].str.contains(why).item()
