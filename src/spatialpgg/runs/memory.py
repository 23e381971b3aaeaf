"""How much memory a run needs, and how many of its lattices can be played at once in what there is."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import psutil

from spatialpgg.errors import Refusal
from spatialpgg.runs.batch_shape import BatchShape

MOST_SAMPLES = 4000  # of 10^8 rounds
BYTES_PER_SAMPLE = 8
SAMPLES_AS_ENDING = 2  # take as much room as how a run of a block ended
HELD_EDGE_BYTES = 48  # for an edge of each seed's graph: in the graph, its groups and the dataset, with the sites
NETWORKX_BYTES = 450  # for each edge and each site of the one graph that is being drawn
HEADROOM = 300 * 2**20  # the compiler and the libraries that are yet to be loaded
CGROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def bytes_needed(shape: BatchShape, width: int) -> int:
    """Return the peak with `width` lattices in play."""
    footprint = shape.footprint
    lanes = shape.engine.width_for(min(width, shape.points))  # spare lanes take room too
    in_play = shape.sites * (lanes * shape.engine.site_bytes(footprint) + footprint.start_bytes)
    return HEADROOM + bytes_of_results(shape) + in_play + _bytes_of_graphs(shape)


def bytes_of_results(shape: BatchShape) -> int:
    """Return what is held of all its lattices, from their start until they are written."""
    footprint = shape.footprint
    samples = SAMPLES_AS_ENDING if shape.is_block else min(MOST_SAMPLES, shape.rounds + 1)
    series = BYTES_PER_SAMPLE * samples * footprint.series
    lattices = shape.sites * (footprint.state_bytes + footprint.snapshot_bytes * shape.snapshots)
    return shape.points * shape.seeds * (2 * series + lattices)


def _bytes_of_graphs(shape: BatchShape) -> int:
    held = shape.drawn_edges * HELD_EDGE_BYTES
    if shape.ensemble is None or not shape.ensemble.IS_RANDOM:
        return held
    return held + (shape.ensemble.edge_count + shape.sites) * NETWORKX_BYTES


def batch_width(shape: BatchShape) -> int:
    """Return the most lattices that the engine can play at once in the free memory. Fewer change no bit."""
    free = free_bytes()
    check_room(shape, free)
    return max(width for width in shape.engine.widths if bytes_needed(shape, width) <= free)


def check_room(shape: BatchShape, free: int) -> None:
    """Refuse a batch that does not fit so many free bytes, even with one lattice in play."""
    needed = bytes_needed(shape, width=1)
    if needed > free:
        raise Refusal(
            f"size: this needs {needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB are free. "
            "Ask for a smaller lattice, or for fewer runs or snapshots at a time."
        )


def free_bytes() -> int:
    """Return the least of what the machine, a container, `ulimit -v` and a SLURM job allow."""
    process = psutil.Process()
    used = process.memory_info()
    free = [psutil.virtual_memory().available]
    free.extend(_free_in_cgroups(used.rss))

    if hasattr(process, "rlimit"):  # macOS has none
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            free.append(address_space - used.vms)

    slurm_megabytes = os.environ.get("SLURM_MEM_PER_NODE", "")
    if slurm_megabytes.isdigit() and int(slurm_megabytes) > 0:
        free.append(int(slurm_megabytes) * 2**20 - used.rss)
    return max(0, min(free))


def _free_in_cgroups(own_bytes: int) -> Iterator[int]:
    """Yield what is left of each limit. Cached files give way, so they do not count as used."""
    for limit_file in _cgroup_limit_files():
        limit = _text_or_nothing(limit_file).strip()
        if not limit.isdigit():
            continue
        statistics = _text_or_nothing(limit_file.with_name("memory.stat"))
        held = re.search(r"^(?:anon|total_rss) (\d+)", statistics, re.MULTILINE)
        group_bytes = int(held[1]) if held else 0
        yield int(limit) - max(own_bytes, group_bytes)


def _cgroup_limit_files() -> Iterator[Path]:
    """Yield where a limit may be set: on this process's group, or on any above it."""
    for line in _text_or_nothing(MEMBERSHIP).splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2 of cgroups
            root = CGROUPS
            name = "memory.max"
        elif "memory" in controllers.split(","):
            root = CGROUPS / "memory"
            name = "memory.limit_in_bytes"
        else:
            continue
        own_group = Path(group.lstrip("/"))
        for folder in (own_group, *own_group.parents):
            yield root / folder / name


def _text_or_nothing(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
