"""Searches that are served together by one back end find what each finds in a job of its own."""

import json
from pathlib import Path

import pandas as pd
import pytest
from conftest import carry_out, tiny_study

from spatialpgg.lines.column import find_lines
from spatialpgg.runs.search import run_searches
from spatialpgg.runs.simulation import compute
from spatialpgg.study.plan import Plan
from spatialpgg.study.reading import study_of


class PlainBackend:
    """With no store, and in another order than it was asked."""

    def __init__(self):
        self.waiting = []
        self.columns_at_once = []

    def add(self, runs):
        self.waiting += runs

    def play(self):
        while self.waiting:
            self.columns_at_once.append(len({run.values["delta"] for run in self.waiting}))
            run = self.waiting.pop()
            yield run, compute(run)


def test_all_columns_of_a_diagram_go_through_one_back_end(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study, folder = tiny_study(deltas=(0.5, 2, 4)), Path("results/tiny")
    del study["products"][1:]
    carry_out(study, folder, "simulate", "phase_diagram_table")
    lines = pd.read_csv(folder / "boundaries.csv")

    columns, backend = Plan(study_of(study)).simulations["diagram"], PlainBackend()
    together = run_searches([job.search(folder) for job in columns.values()], backend)

    assert backend.columns_at_once[:2] == [3, 3]  # the last column has gone on while the others still wait
    for (part, job), found in zip(columns.items(), together, strict=True):
        manifest = json.loads((folder / "runs/diagram" / part / "manifest.json").read_text())
        alone = [[manifest["inputs"][name] for name in stage] for stage in manifest["parameters"]["files_by_stage"]]
        assert [[played.digest for played in stage] for stage in found.stages] == alone
        last_stage = pd.concat([played.measured for played in found.stages[-1]], ignore_index=True)
        positions = [line.position for line in find_lines(last_stage, "r")[1]]
        assert positions and positions == pytest.approx(lines.loc[lines["delta"] == job.fixed["delta"], "r"].tolist())
