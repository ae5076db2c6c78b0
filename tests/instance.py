"""A real instance made of plain processes, each of which a test may kill and start again.

with running_instance(tmp_path, workers=2) as instance:
    instance.mrv("load", folder)
    instance.workers[0].kill()
    instance.workers[0].start()
"""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import redis

from mrv_site.embedded import Postgres, Valkey
from mrv_site.serving.address import LOOPBACK, Address

ROOT = Path(__file__).resolve().parent.parent
MRV = [sys.executable, str(ROOT / "manage.py")]
INSTANCE_VARIABLES = ("MRV_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "SECRET_KEY", "EMAIL_URL")


def environment(data_dir, **variables):
    """Ours, less anything that points at another instance."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(INSTANCE_VARIABLES)}
    ours = {"PYTHONPATH": ROOT, "MRV_DATA_DIR": data_dir, **variables}
    return kept | {name: str(value) for name, value in ours.items()}


def run(command, env, *, expect=0, input="", cwd=None):
    """Runs to the end and checks the exit status, unless `expect` is None."""
    result = subprocess.run(
        [*map(str, command)], env=env, input=input, cwd=cwd, capture_output=True, text=True
    )
    assert expect in (None, result.returncode), result.stdout + result.stderr
    return result


def mrv(*arguments, env, **options):
    return run([*MRV, *arguments], env, **options)


def free_port():
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


def wait_until(condition, what="the condition", seconds=90):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.05)
    return value


class Process:
    """A long-running command in a session of its own, with its output in `log`."""

    def __init__(self, command, env, log, cwd=None):
        self.command, self.env, self.log, self.cwd = [*map(str, command)], env, log, cwd
        self.popen = None

    def start(self):
        with self.log.open("a") as log:
            self.popen = subprocess.Popen(
                self.command,
                env=self.env,
                cwd=self.cwd,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        return self

    @property
    def output(self):
        return self.log.read_text()

    @property
    def descendants(self):
        return psutil.Process(self.popen.pid).children(recursive=True)

    def wait_until(self, condition, what, seconds=90):
        """Like `wait_until`, but gives up as soon as the process has died."""

        def check():
            assert self.popen.poll() is None, f"exited before {what}:\n{self.output}"
            return condition()

        return wait_until(check, what, seconds)

    def stop(self, how=signal.SIGTERM):
        """Asks politely; returns the exit status."""
        self.popen.send_signal(how)
        return self.popen.wait(60)

    def kill(self):
        """As a power cut would, forked children included."""
        if self.popen:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Instance:
    """`postgres` and `valkey` have `stop()` and `start()`; the other parts are `Process`es."""

    def __init__(self, folder, workers, durable, variables):
        self.folder = Path(folder)
        self.data_dir = self.folder / "data"
        self.postgres = Postgres(self.folder / "servers", durable=durable)
        self.valkey = Valkey(self.folder / "servers")
        self.address = Address(LOOPBACK, free_port())
        self.url = self.address.url
        servers = {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.valkey.url}
        self.env = environment(self.data_dir, **servers, **{"MRV_BASE_URL": self.url} | variables)
        self.web = self._process("web", "web", "--port", self.address.port, "--processes", 1)
        self.beat = self._process("beat", "beat")
        self.workers = [
            self._process(f"worker-{number}", "worker", "--processes", 1)
            for number in range(workers)
        ]

    def mrv(self, *arguments, **options):
        return mrv(*arguments, env=self.env, **options)

    def python(self, code):
        """Runs code with Django set up on this instance; returns what it printed."""
        return self.mrv("shell", "--no-imports", "--command", code).stdout

    def sql(self, query, parameters=None):
        with psycopg.connect(self.postgres.url) as connection:
            cursor = connection.execute(query, parameters)
            return cursor.fetchall() if cursor.description else None

    def redis(self):
        return redis.Redis(unix_socket_path=str(self.valkey.socket))

    def crash_postgres(self):
        """No checkpoint is written, so `postgres.start()` has to recover from the log."""
        self.postgres.stop(signal.SIGQUIT)

    def wait_for_web(self):
        self.web.wait_until(self.address.is_healthy, "the web server to answer")

    def _process(self, name, *arguments):
        return Process([*MRV, *arguments], self.env, self.folder / f"{name}.log")


@contextmanager
def running_instance(folder, *, web=True, workers=1, beat=False, durable=False, **variables):
    """Migrated and answering. Parts that were not asked for can be started later."""
    instance = Instance(folder, workers, durable, variables)
    with ExitStack() as stack:
        stack.enter_context(instance.postgres.joined())
        stack.enter_context(instance.valkey.joined())
        for process in (instance.web, instance.beat, *instance.workers):
            stack.callback(process.kill)
        instance.mrv("migrate")
        for worker in instance.workers:
            worker.start()
        if beat:
            instance.beat.start()
        if web:
            instance.web.start()
            instance.wait_for_web()
        yield instance
