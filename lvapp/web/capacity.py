"""How many worker processes this machine, container or service can keep busy and has room for."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MOST_WORKERS = 8
"""A cap is needed, as a container without limits sees every core of its host."""
SHARED, EACH = 200e6, 200e6
"""Bytes used by the preloaded code, and by each worker while it reads the largest workbook."""


def worker_count(
    cgroup: Path = Path("/sys/fs/cgroup"), own: Path = Path("/proc/self/cgroup")
) -> int:
    """Return how many workers the cores, and any cgroup limits on CPU and memory, allow."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1

    def limits(controller: str, *files: str) -> Iterator[list[int]]:
        for folder in _folders(cgroup, own, controller):
            with suppress(OSError, ValueError):  # no such file, or "max"
                numbers = [int(n) for name in files for n in (folder / name).read_text().split()]
                yield from [numbers] * (min(numbers) > 0)

    # From cgroup version 2, and from version 1.
    quotas = (*limits("", "cpu.max"), *limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"))
    sizes = (*limits("", "memory.max"), *limits("memory", "memory.limit_in_bytes"))
    busy = (math.ceil(quota / period) for quota, period in quotas)
    room = (int((size - SHARED) // EACH) for (size,) in sizes)
    return max(1, min(cores, MOST_WORKERS, *busy, *room))


def _folders(cgroup: Path, own: Path, controller: str) -> list[Path]:
    """Return the folders of this process's cgroup and its ancestors, as any may set a limit."""
    path = Path()
    with suppress(OSError, ValueError):
        for _, names, place in (line.split(":", 2) for line in own.read_text().splitlines()):
            path = Path(place.lstrip("/")) if controller in names.split(",") else path
    return [cgroup / controller / part for part in (path, *path.parents)]
