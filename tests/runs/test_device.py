"""The device is an option: it changes no bit of a run, and either goes on where the other has stopped.

The kernels run on the CPU here. tests/engine holds them against the reference.
"""

import itertools
import logging
import signal
import sys
from dataclasses import replace

import pytest

import spatialpgg
from spatialpgg import Refusal
from spatialpgg.cli import main
from spatialpgg.games.registry import new_run
from spatialpgg.runs import checkpoint, gpu_backend, resuming, signals
from spatialpgg.runs.gpu import Flight, compute_into_on_gpu
from spatialpgg.runs.gpu_backend import GpuBackend
from spatialpgg.runs.resuming import OutOfTime, Schedule, compute_into
from spatialpgg.runs.simulation import compute
from spatialpgg.store import netcdf
from spatialpgg.store.run_store import RunStore

KEYS = {"r": (3.6, 4.2), "alpha": 0.5, "delta": 0.4, "size": 21, "rounds": 9, "seed": (1, 2), "snapshots": (0, 4)}
RUN = new_run(**KEYS)
COMMAND = ["simulate", "--r", "3.6", "4.2", "--alpha=0.5", "--delta=0.4", "--size=21", "--out=run.nc"]
NO_TIME = Schedule(deadline=0)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def digest(run):
    return compute(run).attrs["digest"]


def run_of(seed):
    return replace(RUN, values={**RUN.values, "seed": seed})


def test_only_the_record_tells_the_device(stand_in):
    on_cpu = spatialpgg.simulate(**KEYS)
    on_gpu = spatialpgg.simulate(**KEYS, device=" GPU")
    differing = {name for name, value in on_gpu.attrs.items() if on_cpu.attrs.get(name) != value}
    assert differing == {"device", "card", "record_digest"}
    assert (on_cpu.attrs["device"], on_gpu.attrs["device"]) == ("cpu", "gpu")


def test_a_game_s_own_parameter_wins():
    def game_with(name):
        return {"parameters": {name: 1.0}, "payoff": {"D": "1.5 * C", "C": f"{name} * C"}}

    keys = {"size": 4, "rounds": 6, "engine": "reference"}
    named = spatialpgg.simulate(game=game_with("device"), device=[1, 3], **keys)
    plain = spatialpgg.simulate(game=game_with("plain"), plain=[1, 3], **keys)
    assert named["density"].rename(device="plain").equals(plain["density"])
    assert named.attrs["device"] == "cpu"
    assert spatialpgg.simulate(game=game_with("device"), **keys)["device"] == 1


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"device": "cuda"}, "device: .*did you mean gpu"),
        ({"device": 0}, "device: .*cpu.* or .*gpu"),
        ({"device": "gpu", "engine": "events"}, "device: .*lanes; choose the device cpu"),
    ],
)
def test_what_the_gpu_cannot_do_is_refused(keys, cause):
    with pytest.raises(Refusal, match=cause):
        spatialpgg.simulate(**KEYS, **keys)


def test_without_a_card_nothing_is_begun_and_a_finished_run_is_still_at_hand(stand_in, tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "cupy", None)
    assert main([*COMMAND, "--rounds=3", "--device=gpu"]) == 2
    refusal = capsys.readouterr().err
    assert "a GPU is missing" in refusal and "spatialpgg[gpu]" in refusal
    assert list(tmp_path.iterdir()) == []
    assert main([*COMMAND, "--rounds=3"]) == 0
    assert main([*COMMAND, "--rounds=3", "--device=gpu"]) == 0


def test_a_run_grows_longer_on_either_device_and_replays_on_the_cpu(stand_in, tmp_path, caplog):
    for rounds, device in ((3, "gpu"), (6, "cpu"), (9, "gpu")):
        assert main([*COMMAND, f"--rounds={rounds}", f"--device={device}"]) == 0
        assert netcdf.read_record(tmp_path / "run.nc")["device"] == device
    assert "from round 3" in caplog.text and "from round 6" in caplog.text
    assert main(["replay", "run.nc"]) == 0
    assert main(["verify", "run.nc"]) == 0


def test_the_devices_take_turns_at_one_checkpoint(short_steps, tmp_path):
    path = tmp_path / "run.nc"
    rounds_played = []
    for into_file in itertools.cycle([compute_into_on_gpu, compute_into]):
        try:
            into_file(path, RUN, lambda: None, NO_TIME)
            break
        except OutOfTime:
            rounds_played.append(checkpoint.load(RUN, checkpoint.checkpoint_of(path)).partial.reached.sum())
    assert len(rounds_played) > 4 and rounds_played == sorted(set(rounds_played))
    assert netcdf.read(path).attrs["digest"] == digest(RUN)
    assert list(tmp_path.iterdir()) == [path]


def test_the_clock_brings_checkpoints_and_play_goes_on(short_steps, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(resuming, "WORK_PER_SAVE", 0)
    monkeypatch.setattr(checkpoint, "save", lambda run, partial, path: saved.append(partial.reached.sum()))
    result = compute_into_on_gpu(tmp_path / "run.nc", RUN, lambda: None, Schedule(checkpoint_seconds=0))
    assert result.attrs["digest"] == digest(RUN)
    assert len(saved) > 2 and saved == sorted(set(saved))


def test_a_signal_saves_every_run_in_flight(short_steps, monkeypatch, caplog):
    runs = [run_of(seed) for seed in (1, 2, 3)]
    store = RunStore()
    steps = itertools.count(1)
    usual_step = Flight.step

    def step_and_be_signalled(flight):
        if next(steps) == 3:
            signal.raise_signal(signal.SIGTERM)
        return usual_step(flight)

    monkeypatch.setattr(Flight, "step", step_and_be_signalled)
    backend = GpuBackend(store, Schedule())
    backend.add(runs)
    with pytest.raises(signals.Stopped, match="SIGTERM"), signals.listening():
        list(backend.play())

    caplog.set_level(logging.INFO, "spatialpgg")
    on_cpu = [resuming.fetch(store, [run], Schedule())[0] for run in runs]
    assert [result.attrs["digest"] for result in on_cpu] == [digest(run) for run in runs]
    assert caplog.text.count("from its checkpoint") == 3


@pytest.mark.parametrize(
    ("limit", "value", "at_once"),
    [("MOST_RUNS_IN_FLIGHT", 9, 3), ("MOST_RUNS_IN_FLIGHT", 2, 2), ("MOST_BYTES_IN_FLIGHT", 1, 1)],
)
def test_the_back_end_plays_together_what_fits_and_no_run_twice(limit, value, at_once, stand_in, monkeypatch):
    store = RunStore()
    resuming.fetch(store, [run_of(4)], Schedule())
    lattices_in_flight = []
    usual_add = Flight.add

    def add_and_count(flight, wanted):
        usual_add(flight, wanted)
        lattices_in_flight.append(flight.lattices())

    monkeypatch.setattr(Flight, "add", add_and_count)
    monkeypatch.setattr(gpu_backend, limit, value)
    runs = [run_of(seed) for seed in (1, 1, 2, 4, 3)]
    backend = GpuBackend(store, Schedule())
    backend.add(runs)
    results = dict(backend.play())

    assert [results[run].attrs["digest"] for run in runs] == [digest(run) for run in runs]
    assert len(lattices_in_flight) == 3
    assert max(lattices_in_flight) == at_once * len(RUN.points)
