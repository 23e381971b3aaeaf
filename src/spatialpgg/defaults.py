"""Defaults that the model states, under a name of their own."""

from spatialpgg.model.parameters import Point

NOISE: float = Point._field_defaults["noise"]  # the paper's K, which names and labels leave out
