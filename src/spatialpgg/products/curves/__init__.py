"""Observables against time or a parameter."""
