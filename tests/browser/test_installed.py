"""The package works away from the checkout, however it was installed."""

import shutil
import subprocess
import sys
import sysconfig
import venv

import psutil
import pytest

from tests.harness.page import Page
from tests.harness.servers import ROOT, fetch, free_port, running


def from_wheel(source, folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, source], check=True)
    return next(folder.glob("*.whl"))


def from_git(source, _):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "Copy"]):
        subprocess.run([*git, *command], check=True)
    return f"git+{source.as_uri()}"


NOTEBOOK = """
import importlib.resources, sys, lvapp
assert "numpy" not in sys.modules and "environment" in lvapp.__file__
assert importlib.resources.files("lvapp").joinpath("py.typed").is_file()
print(lvapp.analyse(a12=1.6, a21=1.2)["regime"], type(lvapp.plot()).__name__)
"""


@pytest.mark.parametrize(
    ("package", "arguments", "processes"),
    [(from_wheel, ["serve", "--workers", "3"], 3), (from_git, [], 0)],
)
def test_lvapp_serves_the_styled_working_page(page, tmp_path, package, arguments, processes):
    source, environment = tmp_path / "source", tmp_path / "environment"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "node_modules")
    )
    venv.create(environment)
    install = ["--python", environment / "bin/python", "install", "--quiet", "--no-deps"]
    subprocess.run([sys.executable, "-m", "pip", *install, package(source, tmp_path)], check=True)
    shutil.rmtree(source)
    # The dependencies are borrowed. They come later on the path than the new installation.
    site = next(environment.glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    port = free_port()
    command = [environment / "bin/lvapp", *arguments, "--port", str(port)]
    with running(command, f"http://127.0.0.1:{port}/", cwd=tmp_path) as server:
        installed = Page(page.driver, server.url).open()
        assert installed.find("main").value_of_css_property("display") == "grid"
        installed.click(installed.pixel(150, 100))
        assert installed.rest().trace("starts").shape == (2, 4)
        assert '<h1 id="the-plots">' in fetch(f"{server.url}manual/plots")
        assert len(psutil.Process(server.pid).children()) == processes
    said = subprocess.check_output([environment / "bin/python", "-c", NOTEBOOK], cwd=tmp_path)
    assert said == b"founder control Figure\n"
