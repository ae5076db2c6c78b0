import os
import signal
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import kombu
import psycopg
import pytest

from mrv_site.embedded import Postgres, ServerError, Valkey
from tests.instance import Process, environment
from tests.operations.helpers import processes_of, wait_until_gone

pytestmark = pytest.mark.slow


def ask(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchone()[0]


def test_commands_that_start_at_once_share_one_server(tmp_path):
    all_inside = Barrier(4, timeout=120)

    def use(_):
        with Postgres(tmp_path, durable=False).joined() as url:
            started_at = ask(url, "SELECT pg_postmaster_start_time()")
            all_inside.wait()
            return started_at

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(use, range(4)))) == 1
    assert processes_of(tmp_path) == []


def test_the_server_outlives_its_starter_while_another_uses_it(tmp_path):
    starter = Valkey(tmp_path).joined()
    starter.__enter__()
    with Valkey(tmp_path).joined():
        starter.__exit__(None, None, None)
        assert Valkey(tmp_path).answers()
    assert processes_of(tmp_path) == []


@pytest.mark.parametrize("name", ["Application Support", "шахта, 100% 'deep'/" + "x" * 120])
def test_any_data_folder_works_and_its_sockets_are_private(tmp_path_factory, name):
    folder = tmp_path_factory.mktemp("d") / name
    database, queue = Postgres(folder, durable=False), Valkey(folder)
    with database.joined(), queue.joined(), kombu.Connection(queue.url) as broker:
        assert ask(database.url, "SELECT upper('шахта')") == "ШАХТА"
        assert ask(database.url, "SHOW listen_addresses") == ""
        assert broker.default_channel.client.config_get("port") == {"port": "0"}
        for server in (database, queue):
            assert stat.S_IMODE(server.socket_folder.stat().st_mode) == 0o700
    assert not database.socket_folder.exists()


def test_a_killed_server_recovers_its_data_though_its_number_is_taken(tmp_path):
    server = Postgres(tmp_path)
    with server.joined() as url:
        assert ask(url, "SHOW fsync") == "on"
        with psycopg.connect(url) as connection:
            connection.execute("CREATE TABLE kept AS SELECT 42 AS answer")
        server.stop(signal.SIGKILL)
    (server.cluster / "postmaster.pid").write_text(f"{os.getpid()}\n")

    with Postgres(tmp_path).joined() as url:
        assert ask(url, "SELECT answer FROM kept") == 42


def test_a_killed_command_leaves_no_server_behind(tmp_path):
    code = (
        "import time; from mrv_site.embedded import Valkey; from mrv_site.paths import data_dir\n"
        "with Valkey(data_dir()).joined(): time.sleep(120)"
    )
    with Process([sys.executable, "-c", code], environment(tmp_path), tmp_path / "log") as user:
        user.wait_until(Valkey(tmp_path).answers, "Valkey to answer")
    wait_until_gone(tmp_path)


def test_a_server_that_cannot_start_shows_its_log(tmp_path):
    server = Postgres(tmp_path)
    server.cluster.mkdir(parents=True)
    (server.cluster / "PG_VERSION").write_text("16\n")
    with pytest.raises(ServerError, match=r"(?s)did not start.*postgresql\.conf"), server.joined():
        pass
    assert processes_of(tmp_path) == []
