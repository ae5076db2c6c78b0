from concurrent.futures import ThreadPoolExecutor

import pytest

from mrv_site.cli import environment as cli_environment
from mrv_site.embedded import Postgres
from tests.instance import environment, mrv
from tests.operations.helpers import processes_of

pytestmark = pytest.mark.slow


def test_help_lists_our_commands_and_touches_nothing(tmp_path):
    listing = mrv("--help", env=environment(tmp_path / "data")).stdout
    for name in ("demo", "serve", "backup", "restore", "migrate", "worker"):
        assert f"\n  {name} " in listing
    assert "runserver" not in listing
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        (["bakup"], {}, "Did you mean `mrv backup`?"),
        (["serve", "--port", "99999"], {}, "give a number from 1 to 65535"),
        (["worker"], {}, "needs DATABASE_URL and REDIS_URL"),
        (["migrate"], {"DATABASE_URL": "sqlite:///db"}, "must begin with postgresql://"),
        (["migrate"], {"DATABASE_URL": "postgresql:///db?host={}"}, "database cannot be used"),
        (["migrate"], {"MRV_DATA_DIR": "{}/file/data"}, "/file/data: Not a directory"),
    ],
)
def test_a_mistake_exits_1_with_its_cure(tmp_path, arguments, variables, message):
    (tmp_path / "file").touch()
    variables = {name: value.format(tmp_path) for name, value in variables.items()}
    result = mrv(*arguments, env=environment(tmp_path / "data", **variables), expect=1)
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert result.stdout == ""
    assert not (tmp_path / "data").exists()


def test_first_commands_at_once_migrate_once_and_leave_no_process(tmp_path):
    env = environment(tmp_path / "data")
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda name: mrv("backup", tmp_path / name, env=env), "ab"))
    assert sorted(result.stderr for result in results) == ["", "Setting up the database…\n"]
    assert processes_of(tmp_path) == []


@pytest.fixture
def variables(tmp_path, monkeypatch):
    variables = environment(tmp_path)
    monkeypatch.setattr("os.environ", variables)
    return variables


def test_the_demo_reaches_nothing_of_a_real_instance(tmp_path, variables):
    real = ["DATABASE_URL", "REDIS_URL", "SECRET_KEY", "MRV_S3_BUCKET", "MRV_BACKUP_DIR"]
    variables.update(dict.fromkeys(real, "of-the-real-instance"))
    database = cli_environment.prepare("demo")
    assert database.data_dir == tmp_path / "demo"
    assert variables["MRV_DEMO"] == "1"
    assert "of-the-real-instance" not in variables.values()


@pytest.mark.parametrize(
    ("command", "instances", "chosen"),
    [
        ("calculate", ["demo"], "demo"),
        ("calculate", ["demo", "."], "."),
        ("serve", ["demo"], "."),
        ("load", ["demo"], "."),
        ("restore", ["demo"], "."),
    ],
)
def test_which_instance_a_command_uses(tmp_path, variables, command, instances, chosen):
    for name in instances:
        Postgres(tmp_path / name).folder.mkdir(parents=True)
    assert cli_environment.prepare(command).data_dir == tmp_path / chosen
    assert ("MRV_DEMO" in variables) == (chosen == "demo")
