import json
import socket
import subprocess
import sys

import pytest

from lvapp.cli import main


def test_one_record_a_link_and_a_refusal_in_its_place(capsys):
    status = main(["analyse", "K1=0", "http://host/#a12=1.6&a21=1.2&start=60,20&duration=100"])
    refusal, record = map(json.loads, capsys.readouterr().out.splitlines())
    assert status == 2
    assert "K1" in refusal["error"]
    assert record["regime"] == "founder control"
    assert record["equilibria"][1] == {
        "point": [100, 0],
        "kind": "stable node",
        "eigenvalues": [[-0.5, 0], [-1, 0]],
    }
    assert all(y == pytest.approx(x * 10 / 7, rel=1e-5) for x, y in record["separatrices"][0])
    (trajectory,) = record["trajectories"]
    assert (trajectory["outcome"], trajectory["end_time"]) == ("settled", 100)
    assert trajectory["max"] == pytest.approx([100, 20])


def test_a_taken_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        with pytest.raises(SystemExit):
            main(["--port", port])
    assert port in capsys.readouterr().err


def test_the_mathematics_imports_neither_dash_nor_plotly():
    program = """
import importlib, pkgutil, sys
for package in ("models", "core"):
    for module in pkgutil.iter_modules(importlib.import_module(f"lvapp.{package}").__path__):
        importlib.import_module(f"lvapp.{package}.{module.name}")
print([name for name in ("dash", "plotly", "flask", "sympy") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "['sympy']\n"
