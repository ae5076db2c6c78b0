"""Where an instance keeps its state."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

SERVE_LOCK = "serve.lock"  # in the data folder; it holds the address that was last served


def data_dir() -> Path:
    return Path(os.environ.get("MRV_DATA_DIR") or user_data_path("firedamp")).expanduser().resolve()


@cache
def instance_secret() -> str:
    """A key made on first use, so that no two instances share a default."""
    path = data_dir() / "secret.key"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(64))
            draft.flush()
            # Linking fails if another process was first, so all of them end up with one key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
