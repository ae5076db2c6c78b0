"""Writes constraints.txt: the installed version of each package that Firedamp depends on."""

import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parent.parent
HEADER = "# The versions that the tests last passed with. Written by `make constraints`.\n"


def declared() -> list[Requirement]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    return [Requirement(line) for group in groups for line in group]


def installed_versions(wanted: list[Requirement]) -> dict[str, str]:
    seen: set[tuple[str, str]] = set()
    while wanted:
        requirement = wanted.pop()
        name = canonicalize_name(requirement.name)
        for extra in {"", *requirement.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                needs = map(Requirement, metadata.requires(name) or [])
                wanted += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return {name: metadata.version(name) for name, _ in seen}


if __name__ == "__main__":
    pins = [f"{name}=={version}\n" for name, version in installed_versions(declared()).items()]
    (ROOT / "constraints.txt").write_text(HEADER + "".join(sorted(pins)))
