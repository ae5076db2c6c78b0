"""`python -m benchmarks [NAME …]` prints a Markdown table. It works in a throwaway instance."""

import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.core.management import call_command

from mrv_site.embedded import Postgres, Valkey

MODULES = {
    "calculation": "calculating",
    "uncertainty": "calculating",
    "decade": "calculating",
    "documents": "calculating",
    "minutes": "importing",
    "upload": "importing",
    "pages": "browsing",
    "load": "browsing",
    "start": "starting",
    "hourly": "calculating",
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(MODULES):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose among {', '.join(MODULES)}.")
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        postgres, valkey = Postgres(folder / "servers"), Valkey(folder / "servers")
        for name in [each for each in os.environ if each.startswith(("MRV_", "EMAIL_URL"))]:
            del os.environ[name]  # they could lead to a real instance's files
        os.environ.update(
            DJANGO_SETTINGS_MODULE="mrv_site.settings",
            MRV_DATA_DIR=str(folder / "data"),
            DATABASE_URL=postgres.url,
            REDIS_URL=valkey.url,
        )
        with postgres.joined(), valkey.joined():
            django.setup()
            call_command("migrate", verbosity=0)
            print("| What | Measured | Target | |\n|---|---|---|---|")
            for name in names or MODULES:
                getattr(import_module(f"benchmarks.{MODULES[name]}"), name)(folder)


if __name__ == "__main__":
    main(sys.argv[1:])
