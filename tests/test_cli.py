import io
import json
import os
import re
import socket
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import zxingcpp

import lvapp
from lvapp.cli import main
from lvapp.web import addresses
from lvapp.web.release import release_id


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


@pytest.mark.parametrize("command", [[], ["serve"]])
def test_a_taken_port_is_named(command, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        with pytest.raises(SystemExit):
            main([*command, "--port", port])
    assert port in capsys.readouterr().err


@pytest.mark.parametrize("command", ["--help", "serve --help", "fit --help", "--version"])
def test_a_console_of_plain_letters_gets_the_help(command):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    said = subprocess.check_output(
        [sys.executable, "-m", "lvapp", *command.split()], env=environment
    )
    expected = (
        "usage: lvapp" if "help" in command else f"{lvapp.__version__}, release {release_id()}"
    )
    assert expected in said.decode()


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_the_room_gets_a_code_that_holds_the_address(encoding, monkeypatch):
    monkeypatch.setattr(addresses, "own_addresses", lambda: ["192.168.4.17", "172.17.0.1"])
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    first, others, *code = (
        addresses.invitation("0.0.0.0", 8050).encode(encoding).decode().splitlines()
    )
    assert ("192.168.4.17:8050" in first, "172.17.0.1:8050" in others) == (True, True)
    if encoding == "utf-8":
        light = [[sign in half for sign in line] for line in code for half in ("█▀", "█▄")]
    else:
        runs = (re.findall(r"\[(7|49)m( +)", line) for line in code)
        light = [[mode == "7" for mode, spaces in line for _ in spaces[::2]] for line in runs]
    picture = np.kron(light, np.full((6, 6), 255)).astype(np.uint8)
    assert zxingcpp.read_barcode(picture).text == "http://192.168.4.17:8050/"
    assert "\n" not in addresses.invitation("127.0.0.1", 8050)


@pytest.mark.slow
def test_the_mathematics_imports_neither_dash_nor_plotly():
    program = """
import importlib, pkgutil, sys
for package in ("models", "core"):
    for module in pkgutil.iter_modules(importlib.import_module(f"lvapp.{package}").__path__):
        importlib.import_module(f"lvapp.{package}.{module.name}")
print([name for name in ("dash", "plotly", "flask", "sympy") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "['sympy']\n"


@pytest.mark.parametrize("other", ["bridge0", "br0", "tailscale0", "work", "vEthernet (WSL)"])
def test_the_room_is_not_sent_to_a_bridge_or_a_vpn(monkeypatch, other):
    def card(address, hardware):
        link = [SimpleNamespace(family=psutil.AF_LINK, address="02:00:00:00:00:01")] * hardware
        return [SimpleNamespace(family=socket.AF_INET, address=address), *link]

    cards = {other: card("10.0.0.1", other != "work"), "en0": card("192.168.1.20", True)}
    states = dict.fromkeys(cards, SimpleNamespace(isup=True, flags="up"))
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: cards)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert addresses.own_addresses() == ["192.168.1.20", "10.0.0.1"]
