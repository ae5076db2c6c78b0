"""PostgreSQL and Valkey run from Python packages, for an instance that has no servers of its own.

Both listen only on a Unix socket in a private folder. Nothing here imports Django.
"""

from .postgres import Postgres
from .server import Server, ServerError
from .valkey import Valkey

__all__ = ["Postgres", "Server", "ServerError", "Valkey"]
