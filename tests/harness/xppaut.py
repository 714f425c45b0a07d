"""Runs XPPAUT itself, as an independent reader and solver of .ode files."""

import subprocess

import numpy as np


def last_row(text, folder):
    """The time, the variables and the aux quantities at the end of the run."""
    (folder / "model.ode").write_text(text, "ascii")
    (output := folder / "output.dat").unlink(missing_ok=True)
    done = subprocess.run(
        ["xppaut", "-silent", "model.ode"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=60,
    )
    assert output.exists(), done.stdout.decode(errors="replace")[-500:]
    return np.loadtxt(output, ndmin=2)[-1]
