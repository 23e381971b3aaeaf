"""How much memory a run needs, and how many of its lattices can be played at once in what there is."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from spatialpgg.engine.spec import EngineSpec, Footprint
from spatialpgg.errors import Refusal
from spatialpgg.model.game import Game
from spatialpgg.model.lattices import shape_of
from spatialpgg.model.run import Run

MOST_SAMPLES = 4000  # of 10^8 rounds
HEADROOM = 300 * 2**20  # the compiler and the libraries that are yet to be loaded
CGROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


class Shape(NamedTuple):
    """All of a run that its memory and its time depend on."""

    points: int
    seeds: int
    size: int
    rounds: int
    snapshots: int
    engine: EngineSpec
    sites: int
    footprint: Footprint

    @classmethod
    def of(cls, run: Run) -> "Shape":
        counts = len(run.points), len(run.seeds), run.size, run.rounds, len(run.snapshots)
        return cls.under(run.game, run.choices, *counts, run.engine)

    @classmethod
    def under(
        cls,
        game: Game,
        choices: Mapping[str, Any],
        points: int,
        seeds: int,
        size: int,
        rounds: int,
        snapshots: int,
        engine: str,
    ) -> "Shape":
        sites = math.prod(shape_of(choices.get("lattice", "square"), size))
        return cls(points, seeds, size, rounds, snapshots, game.engines[engine], sites, game.footprint(choices))


def bytes_needed(shape: Shape, width: int) -> int:
    """Return the peak with `width` lattices in play."""
    series = 8 * min(MOST_SAMPLES, shape.rounds + 1) * shape.footprint.series
    lattices = shape.sites * (shape.footprint.state_bytes + shape.footprint.snapshot_bytes * shape.snapshots)
    results = shape.points * shape.seeds * (2 * series + lattices)
    lanes = shape.engine.width_for(min(width, shape.points))  # spare lanes take room too
    in_play = lanes * shape.engine.site_bytes(shape.footprint)
    return HEADROOM + results + shape.sites * (in_play + shape.footprint.start_bytes)


def batch_width(shape: Shape) -> int:
    """Narrowing a batch changes no bit. Only the lanes engine gains from company."""
    free = free_bytes()
    for width in shape.engine.widths[::-1]:
        if bytes_needed(shape, width) <= free:
            return width
    raise Refusal(
        f"size: this needs {bytes_needed(shape, 1) / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB are free. "
        "Ask for a smaller lattice, or for fewer runs or snapshots at a time."
    )


def free_bytes() -> int:
    """The least of what the machine, a container, `ulimit -v` and a SLURM job allow."""
    process = psutil.Process()
    used = process.memory_info()
    free = [psutil.virtual_memory().available]
    free += _free_in_cgroups(used.rss)
    if hasattr(process, "rlimit") and (ceiling := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
        free.append(ceiling - used.vms)
    if (megabytes := os.environ.get("SLURM_MEM_PER_NODE", "")).isdigit() and int(megabytes):
        free.append(int(megabytes) * 2**20 - used.rss)
    return max(0, min(free))


def _free_in_cgroups(own: int) -> Iterator[int]:
    """A limit may be set on this process's group or on any above it. Cached files give way, so they do not count."""
    for line in _text(MEMBERSHIP).splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        root, name = (CGROUPS / "memory", "memory.limit_in_bytes") if controllers else (CGROUPS, "memory.max")
        inner = Path(group.lstrip("/"))
        for folder in (root / each for each in (inner, *inner.parents)):
            if (limit := _text(folder / name).strip()).isdigit():
                held = re.search(r"^(?:anon|total_rss) (\d+)", _text(folder / "memory.stat"), re.MULTILINE)
                yield int(limit) - max(own, int(held[1]) if held else 0)


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
