"""What a verification statement says. It is fixed with the verifier's signature."""

from dataclasses import dataclass

import msgspec

from projects.messages import message_template
from projects.services.change import Change
from reports.desk_records import Examination, StatedFinding, StatedMateriality
from reports.models.desk import VerificationStatement
from reports.models.findings import Finding, FindingMessage
from reports.models.reports import Submission
from reports.services.findings import findings_of
from reports.services.materiality import materiality_of
from reports.services.naming import report_name
from reports.services.sample_records import recorded_samples

STATED = message_template("report.stated", "Gave the verification statement on report {report}")


@dataclass(frozen=True)
class Opinion:
    """What the verifier may add in their own words."""

    scope: str = ""
    comments: str = ""
    materiality_percent: float | None = None  # where the project has no rule


def add_statement(change: Change, version: Submission, opinion: Opinion) -> VerificationStatement:
    report = version.report
    findings = list(findings_of(report.period).prefetch_related("messages"))
    own = [each for each in findings if each.period_id == report.period_id]
    closed = [each for each in own if each.state == Finding.State.CLOSED]
    examination = Examination(
        sample_ids=[each.pk for each in recorded_samples(report)],
        findings=list(map(_stated, findings)),
        materiality=_materiality(version, opinion.materiality_percent),
        open_effect_t=sum(abs(each.effect_t or 0.0) for each in own if each not in closed),
        closed_effect_t=sum(abs(each.effect_t or 0.0) for each in closed),
    )
    statement = VerificationStatement(
        submission=version,
        scope=opinion.scope,
        comments=opinion.comments,
        stored_examination=msgspec.json.encode(examination).decode(),
    )
    return change.add(statement, STATED(report=report_name(report)))


def statement_of(version: Submission | None) -> VerificationStatement | None:
    return VerificationStatement.objects.filter(submission=version).first() if version else None


def _stated(finding: Finding) -> StatedFinding:
    said = [m.text for m in finding.messages.all() if m.action != FindingMessage.Action.ANSWER]
    return StatedFinding(
        name=str(finding),
        kind=finding.kind,
        title=finding.title,
        is_closed=finding.state == Finding.State.CLOSED,
        effect_t=finding.effect_t,
        last_word=said[-1] if said else "",
    )


def _materiality(version: Submission, own_percent: float | None) -> StatedMateriality | None:
    run = version.run
    if ruled := materiality_of(version.report.period, run):
        return StatedMateriality(
            percent=ruled.percent, scheme=ruled.scheme, threshold_t=ruled.threshold_t
        )
    if own_percent is None:
        return None
    total = run.results.total.get(run.methodology.main_symbol)
    threshold_t = abs(total) * own_percent / 100 if isinstance(total, float) else None
    return StatedMateriality(percent=own_percent, threshold_t=threshold_t)
