from collections.abc import Collection, Iterable
from datetime import datetime

from django.utils.translation import gettext as _

from calculations.engine.results import Check
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from projects.errors import Refusal
from projects.models import Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing


def explanations_for(run: Run, as_of: datetime | None = None) -> dict[str, Explanation]:
    """By check key. A later explanation takes the place of an earlier one."""
    keys = [check.key for check in run.results.checks]
    rows = Explanation.objects.filter(period=run.period_id, check_key__in=keys)
    if as_of:
        rows = rows.filter(created_at__lte=as_of)
    return {row.check_key: row for row in rows.select_related("created_by", "evidence__project")}


def unexplained_checks(run: Run) -> list[Check]:
    """The warnings that stand in the way of a report."""
    return unexplained_in_each([run])[run.period_id]


def unexplained_in_each(runs: Collection[Run]) -> dict[int, list[Check]]:
    """By the period's id, in one query."""
    rows = Explanation.objects.filter(period__in=[run.period_id for run in runs])
    explained = set(rows.values_list("period", "check_key"))
    return {
        run.period_id: [
            check
            for check in run.results.checks
            if check.severity == "warning" and (run.period_id, check.key) not in explained
        ]
        for run in runs
    }


def explain(
    actor: Actor, run: Run, keys: Iterable[str], reason: str, evidence: StoredFile | None = None
) -> list[Explanation]:
    """Explaining a blocking check records why it arose, and does not lift it."""
    checks = {check.key: check for check in run.results.checks}
    with changing(actor, run.project, Role.PLANT_MANAGER) as change:
        added = []
        for key in dict.fromkeys(keys):
            if key not in checks:
                raise Refusal(_("This calculation has no check “%(key)s”.") % {"key": key})
            explanation = Explanation(
                period=run.period,
                check_key=key,
                check_message=checks[key].message,
                reason=reason.strip(),
                evidence=evidence,
            )
            added.append(change.add(explanation, f"Explained a check of {run.period}", reason))
        return added
