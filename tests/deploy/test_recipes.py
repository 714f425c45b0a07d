"""The Compose file, its Caddyfile and the systemd unit, each with its own tool."""

import os
import shutil
import ssl
import subprocess
import sys
from contextlib import suppress
from http.client import HTTPSConnection
from pathlib import Path

import pytest

from tests.harness.servers import ROOT, fetch_verdict, free_port, gunicorn, running, wait_until

pytestmark = pytest.mark.deploy


def test_compose_takes_the_file_and_asks_for_a_domain():
    command = ["docker-compose", "-f", ROOT / "deploy/compose.yaml", "config"]
    named, unnamed = (
        subprocess.run(command, env=os.environ | {"DOMAIN": name}, capture_output=True, text=True)
        for name in ("lv.example.org", "")
    )
    assert (named.returncode, "DOMAIN: lv.example.org" in named.stdout) == (0, True)
    assert (unnamed.returncode, "set DOMAIN" in unnamed.stderr) == (1, True)


def test_caddy_serves_https_and_logs_no_query(tmp_path):
    """For localhost, Caddy signs with an authority of its own, which only this test trusts."""
    port, authority = free_port(), tmp_path / "caddy/pki/authorities/local/root.crt"
    local = (
        "{\nadmin off\nskip_install_trust\nauto_https disable_redirects\ndefault_bind 127.0.0.1\n"
    )
    homes = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))

    def ask(path):
        with suppress(OSError):
            trust = ssl.create_default_context(cafile=authority)
            (connection := HTTPSConnection("localhost", port, context=trust)).request("GET", path)
            return connection.getresponse().status
        return None

    with gunicorn(WEB_CONCURRENCY="1") as server, (tmp_path / "log").open("w") as log:
        recipe = (ROOT / "deploy/Caddyfile").read_text().replace("{\n", local, 1)
        (tmp_path / "Caddyfile").write_text(recipe.replace("lvapp:8050", server.url.split("/")[2]))
        environment = os.environ | homes | {"DOMAIN": f"localhost:{port}"}
        caddy = subprocess.Popen(["caddy", "run"], cwd=tmp_path, env=environment, stderr=log)
        try:
            wait_until(lambda: ask("/healthz") == 200, "Caddy")
            server.terminate()
            server.wait(30)
            assert ask("/?K1=4321") == 502
        finally:
            caddy.terminate()
            caddy.wait(30)
    logged = (tmp_path / "log").read_text()
    assert ("refused" in logged, "K1" in logged) == (True, False)


def test_systemd_takes_the_unit_and_its_command_serves(tmp_path):
    unit = (ROOT / "deploy/lvapp@.service").read_text()
    unit = unit.replace("/opt/lvapp/bin", str(Path(sys.executable).parent))
    (tmp_path / "lvapp@.service").write_text(unit)
    check = [shutil.which("systemd-analyze"), "verify", tmp_path / "lvapp@8051.service"]
    done = subprocess.run(check, capture_output=True, text=True)
    assert (done.returncode, "lvapp@" in done.stderr) == (0, False), done.stderr
    port = str(free_port())
    command = unit.split("ExecStart=")[1].splitlines()[0].replace("%i", port).split()
    with running(command, f"http://127.0.0.1:{port}/", cwd=tmp_path) as server:
        assert "Stable coexistence" in fetch_verdict(server.url, "start=10,10")
    assert server.returncode == 0
