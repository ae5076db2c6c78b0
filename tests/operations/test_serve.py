import signal
import socket

import psycopg
import pytest

from mrv_site.embedded import Postgres, Valkey
from mrv_site.serving.address import Address
from projects.errors import Refusal
from tests.instance import MRV, Process, environment, free_port, mrv
from tests.operations.helpers import get, processes_of, wait_until_gone

pytestmark = pytest.mark.slow


def job_states(data_dir):
    with psycopg.connect(Postgres(data_dir).url) as connection:
        return connection.execute("SELECT state FROM projects_job").fetchall()


def test_serve_from_first_start_to_being_killed(tmp_path):
    data_dir, port = tmp_path / "data", free_port()
    env, address = environment(data_dir), Address("127.0.0.1", port)
    (tmp_path / "meeting").mkdir()

    with Process([*MRV, "serve", "--port", port], env, tmp_path / "first.log") as serve:
        serve.wait_until(lambda: "Ctrl-C" in serve.output, "the greeting")
        assert f"http://127.0.0.1:{port}/" in serve.output
        assert "mrv create-admin" in serve.output
        assert get(port, "/healthz")[0] == 200

        second = mrv("serve", "--port", free_port(), env=env, expect=1)
        assert f"already being served at {address.url}" in second.stderr

        code = f"from tests.operations.sample import *; start_meetings('{tmp_path}/meeting', 1)"
        mrv("shell", "--command", f"{code}; User.objects.create_user('admin')", env=env)
        serve.wait_until(lambda: job_states(data_dir) == [("done",)], "the job")

        web = next(p for p in serve.descendants if "gunicorn" in p.cmdline())
        web.kill()
        Valkey(data_dir).stop(signal.SIGKILL)
        serve.wait_until(lambda: "web server stopped" in serve.output, "a restart")
        serve.wait_until(address.is_healthy, "the new web server")
        serve.wait_until(Valkey(data_dir).answers, "the new Valkey")

        assert serve.stop(signal.SIGINT) == 0
        assert processes_of(data_dir) == []

    with Process([*MRV, "serve", "--port", port], env, tmp_path / "second.log") as serve:
        serve.wait_until(address.is_healthy, "the second start")
        assert job_states(data_dir) == [("done",)]
        serve.wait_until(lambda: "Ctrl-C" in serve.output, "the greeting")
        assert "create-admin" not in serve.output
    wait_until_gone(data_dir)


def test_a_port_in_use_is_named_with_the_cure():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(Refusal, match=f"port {port} .*in use.*--port"):
            Address("127.0.0.1", port).require_free()
