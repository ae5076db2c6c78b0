"""The product as `pip install` leaves it: outside the checkout, with only what the wheel holds."""

import signal
import sys
import tomllib
from zipfile import ZipFile

import pytest

from tests.instance import ROOT, Process, environment, free_port, run
from tests.operations.helpers import get, processes_of

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], None, cwd=ROOT)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_file_of_every_package(wheel):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    in_checkout = {
        path.relative_to(ROOT).as_posix()
        for package in project["tool"]["importlinter"]["root_packages"]
        for path in (ROOT / package).rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {name.rpartition(".")[2] for name in in_checkout} >= {"py", "html", "css", "toml"}
    with ZipFile(wheel) as archive:
        assert in_checkout - set(archive.namelist()) == set()


def test_the_installed_command_serves_pages(wheel, tmp_path):
    site, port = tmp_path / "site", free_port()
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"]
    run([*pip, "--target", site, wheel], None)
    env = environment(tmp_path / "data", PYTHONPATH=site)
    where = run([sys.executable, "-c", "import mrv_site; print(mrv_site)"], env, cwd=tmp_path)
    assert str(site) in where.stdout

    command = [sys.executable, site / "bin/mrv", "serve", "--port", port]
    with Process(command, env, tmp_path / "log", cwd=tmp_path) as server:
        server.wait_until(lambda: "Ctrl-C" in server.output, "the greeting")
        assert get(port, "/healthz")[0] == 200
        assert server.stop(signal.SIGTERM) == 0
    assert processes_of(tmp_path / "data") == []
