"""From an ensemble of graphs as it is typed, perhaps with lists of numbers, to the checked ensembles."""

import itertools
import math
import re
import unicodedata
from typing import Any

from spatialpgg.errors import Refusal
from spatialpgg.inputs import parsing
from spatialpgg.inputs.sweeps import values_in
from spatialpgg.inputs.validation_errors import likely
from spatialpgg.model.graph_ensembles import ENSEMBLES, GraphEnsemble, number_types

MOST_ENSEMBLES = 1000  # from one text
KEY = re.compile(r"(?<![\w:.])([^\W\d]\w*)\s*=")  # but not the `step=` of a range
EXAMPLES = {"n": "400", "degree": "4", "m": "2", "p": "0.1"}
OTHER_KINDS: dict[str, tuple[str, ...]] = {
    "random_regular": ("regular", "rr", "rrg"),
    "barabasi_albert": ("ba", "scale_free", "scalefree"),
    "erdos_renyi": ("er", "random", "gnp", "gnm"),
    "watts_strogatz": ("ws", "small_world", "smallworld", "ring"),
    "complete": ("well_mixed", "full", "fully_connected"),
}
OTHER_KEYS = {"n": ("size", "sites", "nodes"), "degree": ("k", "d", "z"), "p": ("beta", "rewiring")}


def may_be_ensemble(text: str) -> bool:
    """Whether a text that names no file is meant for one."""
    return _plain_kind(text) in ENSEMBLES or _plain_kind(text.strip().partition(" ")[0]) in ENSEMBLES or "=" in text


def read_ensembles(text: str) -> list[GraphEnsemble]:
    """Return one for each combination of the numbers, with the last varying fastest."""
    typed_kind, *keys_and_values = KEY.split(text)
    kind = _kind_of(typed_kind, text)
    try:
        typed = _by_key(kind, keys_and_values)
        lists = [_numbers(key, typed[key], is_whole=type_ is int) for key, type_ in number_types(kind).items()]
        if math.prod(map(len, lists)) > MOST_ENSEMBLES:
            raise ValueError(f"its lists make more than {MOST_ENSEMBLES} combinations")
    except ValueError as error:
        raise Refusal(f"lattice: {kind.KIND}: {error}") from None

    ensembles = [kind(*numbers) for numbers in itertools.product(*lists)]
    for ensemble in ensembles:
        try:
            ensemble.check()
        except ValueError as error:
            raise Refusal(f"lattice: {ensemble.name:.100}: {error}") from None
    return ensembles


def _plain_kind(typed: str) -> str:
    """Barabási–Albert and networkx's barabasi_albert_graph are both barabasi_albert."""
    letters = [sign for sign in unicodedata.normalize("NFKD", typed.lower()) if not unicodedata.combining(sign)]
    words = re.findall(r"[^\W_]+", "".join(letters))
    return "_".join(words).removesuffix("_graph")


def _kind_of(typed: str, text: str) -> type[GraphEnsemble]:
    name = _plain_kind(typed)
    if name in ENSEMBLES:
        return ENSEMBLES[name]
    begun = next((kind for kind in ENSEMBLES if name.startswith(kind)), None)
    meant = begun or likely(name, ENSEMBLES, OTHER_KINDS)
    advice = f"did you mean {_example(ENSEMBLES[meant])}?" if meant else f"those are {', '.join(ENSEMBLES)}"
    raise Refusal(f"lattice: {text[:60]} is no file and no ensemble of graphs; {advice}")


def _example(kind: type[GraphEnsemble]) -> str:
    return " ".join([kind.KIND, *(f"{key}={EXAMPLES[key]}" for key in number_types(kind))])


def _by_key(kind: type[GraphEnsemble], keys_and_values: list[str]) -> dict[str, str]:
    keys = list(number_types(kind))
    typed = {}
    for typed_key, value in zip(keys_and_values[::2], keys_and_values[1::2], strict=True):
        key = typed_key.lower()
        if key not in keys:
            meant = likely(key, keys, OTHER_KEYS)
            advice = f"did you mean {meant}?" if meant else f"write it as {_example(kind)}"
            raise ValueError(f"has no number {typed_key[:30]}; {advice}")
        if key in typed:
            raise ValueError(f"{key} is given twice")
        typed[key] = value
    for key in keys:
        if key not in typed:
            raise ValueError(f"{key} is missing; write it as {_example(kind)}")
    return typed


def _numbers(key: str, typed: str, is_whole: bool) -> list[Any]:
    """Read one number, a list with or without brackets, or a range as on the command line."""
    if "{" in typed:
        raise ValueError(f"{key}: here a range is written as 2:8:step=2, and a list as [2, 4]")
    numbers = []
    try:
        for word in typed.strip().strip("[](),; ").split():
            numbers += [_number(value, is_whole) for value in values_in(word, is_whole)]
    except ValueError as error:
        raise ValueError(f"{key}: {error} (got {typed.strip()[:60]})") from None
    if not numbers:
        raise ValueError(f"{key} has no value")
    if len(set(numbers)) < len(numbers):
        raise ValueError(f"{key} holds a value twice")
    return numbers


def _number(typed: Any, is_whole: bool) -> float:
    value = float(parsing.number(typed))
    if not math.isfinite(value):
        raise ValueError("should be finite")
    return parsing.whole(typed) if is_whole else value + 0.0  # the sum turns -0.0 into 0.0
