"""Each folder of tests/slips is a project with one ordinary mistake, and says what must happen."""

import json

import pytest
from django.core.management.base import CommandError

from projects.errors import Refusal
from tests.fixtures.site import command
from tests.instance import ROOT

FOLDER = ROOT / "tests" / "slips"
SLIPS = sorted(path.name for path in FOLDER.iterdir() if path.is_dir())


def calculated(slug, first_day, last_day):
    return json.loads(
        command("calculate", slug, "--from", first_day, "--to", last_day, "--json")[0]
    )


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_does_what_it_must(db, name):
    expected = json.loads((FOLDER / name / "expected.json").read_text())
    must, true_claim = expected["must"], expected.get("true_claim")
    try:
        command("load", FOLDER / name)
        found = calculated(name, expected["from"], expected["to"])
    except (Refusal, CommandError) as refusal:
        assert must in ("stop", "notice"), f"It was refused: {refusal}"
        assert "No project is called" not in str(refusal)
        return
    claim = found.get("claimable")
    stopped = true_claim is not None and claim <= true_claim
    if must == "notice":
        assert stopped or {check["code"] for check in found["checks"]} - set(expected["besides"])
    elif must == "stop":
        assert stopped
    else:
        assert claim == true_claim
    if must == "add up":
        parts = sum(calculated(name, *days)["claimable"] for days in expected["parts"])
        assert true_claim - 1 <= parts <= true_claim
