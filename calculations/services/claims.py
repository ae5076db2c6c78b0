"""What a calculation claims. The ledger belongs to an app above this one, so a setting names it."""

from collections.abc import Iterable
from typing import Protocol

from django.conf import settings
from django.utils.module_loading import import_string

from calculations.models.runs import Run
from projects.models import Project


class RunClaim(Protocol):
    @property
    def claimed(self) -> int: ...

    @property
    def steps(self) -> dict[str, float]: ...


def claims_of_runs(project: Project, runs: Iterable[Run]) -> dict[int, RunClaim]:
    """Return, by the run's id, what it added to the ledger, or would add if it were reported."""
    return dict(import_string(settings.CLAIMS_OF_RUNS)(project, runs))


def claim_of_run(run: Run) -> RunClaim | None:
    """An inventory claims nothing."""
    return claims_of_runs(run.project, [run]).get(run.pk)


def claim_json(claim: RunClaim | None) -> dict[str, object]:
    return {"claimed": claim.claimed, "claim_steps": claim.steps} if claim else {}
