"""Runs a whole instance in the foreground, and restarts any part of it that dies."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from http import HTTPStatus

from django.db import connections

from mrv_site.cli.environment import embedded_servers
from mrv_site.embedded import Server
from mrv_site.embedded.locks import is_locked, locked
from mrv_site.paths import SERVE_LOCK, data_dir
from projects.errors import Refusal

from . import programs
from .address import Address
from .child import Child

TICK_SECONDS = 0.2
RESTART_PAUSE_SECONDS = 5
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def claim(address: Address) -> Iterator[None]:
    """Makes sure of the port, the instance and its servers before anything slow is begun."""
    address.require_free()
    data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    lock = data_dir() / SERVE_LOCK
    if is_locked(lock):
        raise Refusal(
            f"The instance in {data_dir()} is already being served at {lock.read_text()}. "
            "Use that one, stop it, or set MRV_DATA_DIR to another folder."
        )
    with locked(lock), ExitStack() as stack:
        lock.write_text(address.url)
        for server in embedded_servers():
            stack.enter_context(server.joined())
        yield


class Supervisor:
    def __init__(self, address: Address) -> None:
        self.address = address
        self.servers: list[Server] = embedded_servers()
        self.children: list[Child] = []
        self.stopping = False

    def run(self, *, when_ready: Callable[[], None]) -> None:
        """Returns after Ctrl-C or SIGTERM, once every process has gone."""
        connections.close_all()
        self._catch_stop_signals()
        try:
            # The web server first and alone, so that pages come up sooner on a small machine.
            self._start("web server", programs.web(self.address))
            self._wait_until_ready()
            if not self.stopping:
                self._start("worker", programs.worker())
                self._start("scheduler", programs.beat())
                when_ready()
            while not self.stopping:
                self._revive()
                time.sleep(TICK_SECONDS)
        finally:
            self._stop_children()

    def _catch_stop_signals(self) -> None:
        for number in STOP_SIGNALS:
            under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
            if not under_nohup:
                signal.signal(number, lambda *_: setattr(self, "stopping", True))

    def _start(self, title: str, program: list[str]) -> None:
        environment = programs.environment()
        environment["MRV_BASE_URL"] = environment.get("MRV_BASE_URL") or self.address.url
        self.children.append(Child(title, program, environment))

    def _wait_until_ready(self) -> None:
        while not self.stopping and (status := self.address.health_status()) != HTTPStatus.OK:
            if status == HTTPStatus.INTERNAL_SERVER_ERROR:
                raise Refusal("The web server cannot serve pages; its messages are above.")
            for child in self.children:
                if child.has_exited:
                    raise Refusal(f"The {child.title} did not start; its messages are above.")
            time.sleep(TICK_SECONDS)

    def _revive(self) -> None:
        for server in self.servers:
            if not server.is_running:
                print(f"{server.title} stopped; starting it again.", file=sys.stderr)
                server.start()
        for child in self.children:
            if child.has_exited and time.monotonic() > child.started_at + RESTART_PAUSE_SECONDS:
                print(f"The {child.title} stopped; starting it again.", file=sys.stderr)
                child.finish()
                child.start()

    def _stop_children(self) -> None:
        for child in self.children:
            child.ask_to_stop()
        deadline = time.monotonic() + programs.GRACE_SECONDS
        for child in self.children:
            child.finish(deadline)
