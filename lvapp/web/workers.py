"""How many worker processes this machine or container can keep busy."""

import math
import os
from pathlib import Path

MOST_WORKERS = 8
"""A container without a CPU limit sees every core of its host, but not its memory."""


def worker_count(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, _cpu_limit(cgroup), MOST_WORKERS)))


def _cpu_limit(cgroup: Path) -> float:
    """The quota in cores, from cgroup version 2 or 1."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((cgroup / n).read_text() for n in names).split())
        except (OSError, ValueError):  # no such file, or "max"
            continue
        if quota > 0:
            return quota / period
    return math.inf
