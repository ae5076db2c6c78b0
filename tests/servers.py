"""Throwaway PostgreSQL and Valkey servers for tests."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from mrv_site.embedded import Postgres, Valkey


@contextmanager
def postgres():
    """Yields the DATABASE_URL of a new server that does not wait for the disk."""
    with (
        tempfile.TemporaryDirectory(prefix="mrv-test-") as folder,
        Postgres(Path(folder), durable=False).joined() as url,
    ):
        yield url


@contextmanager
def valkey():
    """Yields the REDIS_URL of a new server."""
    with (
        tempfile.TemporaryDirectory(prefix="mrv-test-") as folder,
        Valkey(Path(folder)).joined() as url,
    ):
        yield url
