"""Decides which instance a command works on, and says so in the variables that settings read."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import environ
from django.core.management import CommandError

from mrv_site.embedded import Postgres, Server, Valkey
from mrv_site.paths import SERVE_LOCK, data_dir

DEMO_FOLDER = "demo"
# Whatever connects an instance to the world; the demo must reach none of it.
REAL_INSTANCE_VARIABLES = (
    "DATABASE_URL",
    "REDIS_URL",
    "SECRET_KEY",
    "EMAIL_URL",
    "MRV_BASE_URL",
    "MRV_BACKUP_DIR",
)
REAL_INSTANCE_PREFIXES = ("MRV_S3_", "MRV_SEAL_")
# These have nothing to work on in a new instance, so they may use the demo when it is all there is.
NEED_EXISTING_DATA = {"audit", "backup", "calculate", "export", "import"}
# Each is one part of a deployment, and must share its servers with the other parts.
DEPLOYMENT_PARTS = {"web", "worker", "beat"}


def prepare(command: str) -> Postgres | None:
    """Returns the embedded database, not yet started, unless DATABASE_URL names another."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mrv_site.settings")
    if sys.platform == "darwin":
        # Where Homebrew puts Pango, which WeasyPrint loads by name.
        os.environ.setdefault("DYLD_FALLBACK_LIBRARY_PATH", "/opt/homebrew/lib:/usr/local/lib")
    folder = data_dir()
    if _uses_demo(command, folder):
        folder /= DEMO_FOLDER
        _enter_demo_mode()
    os.environ["MRV_DATA_DIR"] = str(folder)
    _link_to_where_it_is_served(command, folder)
    _choose_queue(command, Valkey(folder))
    return _choose_database(Postgres(folder))


def embedded_servers() -> list[Server]:
    """Those that this instance uses; none if it has both a DATABASE_URL and a REDIS_URL."""
    servers = {"DATABASE_URL": Postgres(data_dir()), "REDIS_URL": Valkey(data_dir())}
    return [server for name, server in servers.items() if os.environ.get(name) == server.url]


def require_shared_servers(command: str) -> None:
    if command in DEPLOYMENT_PARTS and (embedded_servers() or not os.environ.get("REDIS_URL")):
        raise CommandError(
            f"`mrv {command}` is one part of a deployment and needs DATABASE_URL and REDIS_URL. "
            "Set both, or use `mrv serve`, which brings its own servers."
        )


def _link_to_where_it_is_served(command: str, folder: Path) -> None:
    if command not in ("serve", "demo") and not os.environ.get("MRV_BASE_URL"):
        with suppress(OSError):  # it has never been served
            if address := (folder / SERVE_LOCK).read_text():
                os.environ["MRV_BASE_URL"] = address


def _choose_queue(command: str, embedded: Valkey) -> None:
    """With no queue, a job waits in the database until the instance is next served."""
    if os.environ.get("REDIS_URL"):
        _require_scheme("REDIS_URL", "redis", "rediss", "redis+socket")
        return
    with suppress(OSError):  # a command that needs no database needs no usable data folder
        if command in ("serve", "demo") or embedded.is_running:
            os.environ["REDIS_URL"] = embedded.url


def _choose_database(embedded: Postgres) -> Postgres | None:
    if not os.environ.get("DATABASE_URL"):
        os.environ["DATABASE_URL"] = embedded.url
        return embedded
    _require_scheme("DATABASE_URL", "postgresql", "postgres")
    # Left to itself, a connection to a host that does not answer waits for minutes.
    os.environ.setdefault("PGCONNECT_TIMEOUT", "10")
    return None


def _require_scheme(variable: str, *schemes: str) -> None:
    if os.environ[variable].partition("://")[0] not in schemes:
        raise CommandError(
            f"{variable} must begin with {schemes[0]}://. "
            "Correct it, or unset it to use the embedded server."
        )


def _uses_demo(command: str, folder: Path) -> bool:
    if command == "demo":
        return True
    if os.environ.get("DATABASE_URL"):
        return False
    if environ.Env().bool("MRV_DEMO", default=False):
        return True
    demo, real = Postgres(folder / DEMO_FOLDER).folder, Postgres(folder).folder
    if command in NEED_EXISTING_DATA and demo.exists() and not real.exists():
        print(f"Using the demo, the only instance in {folder}.", file=sys.stderr)
        return True
    return False


def _enter_demo_mode() -> None:
    os.environ["MRV_DEMO"] = "1"
    for name in sorted(os.environ):
        if name in REAL_INSTANCE_VARIABLES or name.startswith(REAL_INSTANCE_PREFIXES):
            print(f"The demo is an instance of its own and ignores {name}.", file=sys.stderr)
            del os.environ[name]
