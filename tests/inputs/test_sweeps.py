"""A list after a flag is read as it would be in a file."""

import pytest

from spatialpgg import Refusal
from spatialpgg.inputs.sweeps import sweep


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("snapshots", "0,5,1000", [0, 5, 1000]),
        ("snapshots", "0:1e3:3", [0, 500, 1000]),
        ("seed", f"{2**60 + 1}:{2**60 + 5}:3", [2**60 + 1, 2**60 + 3, 2**60 + 5]),
        ("r", "3.8,3.9", [3.8, 3.9]),
    ],
)
def test_a_plain_list_or_sweep_gives_its_values(name, text, values):
    assert list(map(type(values[0]), sweep(name, [text]))) == values


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("snapshots", text) for text in ("1,000", "1,500", "0,1,000", "0:1,000", "0:1.000", "0:1.000:3")),
        *(("r", text) for text in ("3,8", "1,000.5", "3,05,4")),
        ("seed", "12,345"),
    ],
)
def test_a_mark_that_may_be_part_of_a_number_is_refused(name, text):
    with pytest.raises(Refusal, match=f"^{name}: .*(one number or several|marks thousands)"):
        sweep(name, [text])
