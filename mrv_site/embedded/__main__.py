"""Stops a server that nobody uses any more; run when one of its users was killed."""

import sys
from pathlib import Path

from . import Postgres, Valkey

name, data_dir = sys.argv[1:]
server = {Postgres.name: Postgres, Valkey.name: Valkey}[name](Path(data_dir))
if server.folder.is_dir():
    server.stop_if_unused()
