import sys

import psutil

from benchmarks import classroom, drifting, fits, in_browser, orbit_diagram, systems
from benchmarks.report import report

PARTS = {
    "browser": in_browser,
    "class": classroom,
    "fits": fits,
    "drifting": drifting,
    "systems": systems,
    "orbits": orbit_diagram,
}

results = []
for name in sys.argv[1:] or PARTS:
    psutil.cpu_times_percent()
    results += PARTS[name].measure()
    # On a shared virtual machine this explains a slow run.
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    report("(CPU time that the host took away)", f"{stolen:.0f}%")
sys.exit(0 if all(results) else 1)
