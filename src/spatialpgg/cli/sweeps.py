"""Lists and ranges of values, as they are typed after a flag. The values themselves are checked in `runs.request`."""

from decimal import Decimal
from typing import Any

from spatialpgg import Refusal
from spatialpgg.inputs import parsing

WHOLE = ("seed", "snapshots")  # here a comma can be no decimal mark, and the step may be left out
FORMS = "write FIRST:LAST:COUNT, as in 3:4:11, or FIRST:LAST:step=STEP, as in 3:4:step=0.1"


def sweep(name: str, texts: list[str]) -> Any:
    """One value stays a scalar. 3.8,3.9 is a list, but 3,8 may be a decimal comma and 1,000 a thousand."""
    values: list[Any] = []
    for text in texts:
        try:
            if advice := parsing.comma_advice(text, decimals=name not in WHOLE, alone=False):
                raise ValueError(advice)
            values += _range(name, text) if ":" in text else text.removesuffix(",").split(",")
        except ValueError as error:
            raise Refusal(f"{name}: " + f"in the sweep {text}, " * (":" in text) + str(error)) from None
    return values[0] if len(values) == 1 and values == texts else values


def _range(name: str, text: str) -> list[Any]:
    read = parsing.whole if name in WHOLE else parsing.number
    parts = text.split(":") + ["step=1"] * (text.count(":") == 1 and name in WHOLE)
    if len(parts) != 3:
        raise ValueError(FORMS)
    first, last = map(read, parts[:2])
    if parts[2].startswith("step="):
        return parsing.listed({"from": first, "to": last, "step": read(parts[2].removeprefix("step="))})
    if not (2 <= (count := float(parsing.number(parts[2]))) <= parsing.MOST_IN_LIST and count.is_integer()):
        raise ValueError(f"COUNT should be a whole number from 2 to {parsing.MOST_IN_LIST}; {FORMS}")
    if isinstance(first, int) and isinstance(last, int):  # a float would round a long seed
        return [str(first + Decimal((last - first) * index) / int(count - 1)) for index in range(int(count))]
    first, last = float(first), float(last)
    return [float(f"{first + (last - first) * index / (count - 1):.15g}") for index in range(int(count))]
