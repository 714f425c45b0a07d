"""A class of 30 and a fit, on `lvapp serve` under a cap of 512 MB.

The cap is a control group inside this process's own, which needs root and cgroup version 1.
"""

import os
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.classroom import lesson
from benchmarks.report import report
from tests.harness.servers import free_port, running

CAP = 512 * 10**6


def measure():
    try:
        own = Path("/proc/self/cgroup").read_text().split(":memory:/")[1].split()[0]
        (group := Path("/sys/fs/cgroup/memory", own, f"lvapp-{os.getpid()}")).mkdir()
    except (OSError, IndexError):
        yield report("A class under a cap of 512 MB", "not measured", "root, cgroup v1")
        return

    @contextmanager
    def serving():
        port, entering = str(free_port()), f'echo $$ > {group}/cgroup.procs && exec "$@"'
        command = [
            "sh",
            "-c",
            entering,
            "sh",
            sys.executable,
            "-m",
            "lvapp",
            "serve",
            "--port",
            port,
        ]
        with running(command, f"http://127.0.0.1:{port}/") as server:
            yield server
            report("Workers under a cap of 512 MB", str(len(psutil.Process(server.pid).children())))

    try:
        (group / "memory.limit_in_bytes").write_text(str(CAP))
        yield from lesson(30, 1, serving)
        peak, hits = (
            int((group / f"memory.{n}").read_text()) for n in ("max_usage_in_bytes", "failcnt")
        )
        yield report(
            "  peak memory of the whole server", f"{peak / 1e6:.0f} MB", "512 MB", not hits
        )
    finally:
        group.rmdir()
