"""Draft → submitted → approved → verified, or back with a reason."""

from dataclasses import asdict, dataclass

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from calculations.engine.comparison import same_figures
from calculations.models.runs import Run
from calculations.services.explanations import applying_explanations
from calculations.services.runs import latest_run
from monitoring.services.elsewhere import reported_elsewhere_before
from projects.errors import Conflict, Forbidden, Refusal
from projects.messages import message_template
from projects.models import Role, User
from projects.services.access import holders_of, roles_of
from projects.services.audit import chain_head
from projects.services.change import Change, changing
from projects.services.identity import ConfirmedIdentity
from projects.services.independence import require_fit_to_verify
from projects.services.notices import notify
from projects.services.plan import plan_revisions_for
from reports.models.reports import CONDITIONS_EDITION, Report, Submission
from reports.models.signatures import Return, Signature, Step
from reports.services import ledger
from reports.services.documents import start_issuing
from reports.services.double_claims import lock_claims
from reports.services.estimate import estimate_t
from reports.services.naming import report_name
from reports.services.obstacles import obstacles_to
from reports.services.statements import Opinion, add_statement
from reports.services.versions import causes_of_change

State = Report.State
DAYS_FREED = message_template("period.freed", "Freed the days of period {first_day} to {last_day}")
DAYS_FIXED = message_template("period.fixed", "Fixed the days of period {first_day} to {last_day}")
RETURNED = message_template("report.returned", "Returned report {report}")
WAS_RETURNED = message_template("report.was_returned", "The report for {report} was returned")
SIGNED = {
    Step.SUBMIT: message_template("report.submitted", "Submitted report {report}"),
    Step.APPROVE: message_template("report.approved", "Approved report {report}"),
    Step.VERIFY: message_template("report.verified", "Verified report {report}"),
}
SIGNED_NOTICES = {
    Step.SUBMIT: message_template(
        "report.to_approve", "The report for {report} awaits your approval"
    ),
    Step.APPROVE: message_template(
        "report.to_verify", "The report for {report} awaits your verification"
    ),
    Step.VERIFY: message_template("report.is_verified", "The report for {report} is verified"),
}


@dataclass(frozen=True)
class Stage:
    step: Step
    role: Role
    leads_to: Report.State
    action: StrOrPromise
    statement: StrOrPromise
    tells: tuple[Role, ...]
    notice: StrOrPromise  # what is stored and sent is in SIGNED_NOTICES


SUBMIT = Stage(
    Step.SUBMIT,
    Role.PLANT_MANAGER,
    State.SUBMITTED,
    _("Submit"),
    _(
        "The data in this report were collected as the monitoring plan requires, apart from the "
        "deviations that it states, and are complete and true to the best of my knowledge."
    ),
    (Role.PROJECT_MANAGER,),
    _("The report for %(report)s awaits your approval"),
)
APPROVE = Stage(
    Step.APPROVE,
    Role.PROJECT_MANAGER,
    State.APPROVED,
    _("Approve"),
    _("I have reviewed this report and its calculation, and approve it for verification."),
    (Role.VERIFIER,),
    _("The report for %(report)s awaits your verification"),
)
VERIFY = Stage(
    Step.VERIFY,
    Role.VERIFIER,
    State.VERIFIED,
    _("Verify"),
    _(
        "I am independent of the project. I have examined this report and its evidence, and find "
        "with reasonable assurance that its figures are free of material misstatement."
    ),
    (Role.PLANT_MANAGER, Role.PROJECT_MANAGER),
    _("The report for %(report)s is verified"),
)
STAGES = (SUBMIT, APPROVE, VERIFY)
NEXT_STAGE: dict[str, Stage] = {
    State.DRAFT: SUBMIT,
    State.RETURNED: SUBMIT,
    State.SUBMITTED: APPROVE,
    State.APPROVED: VERIFY,
}
# Whoever has signed, or is to sign next, may send it back.
MAY_RETURN: dict[str, tuple[Role, ...]] = {
    State.SUBMITTED: (Role.PROJECT_MANAGER, Role.PLANT_MANAGER),
    State.APPROVED: (Role.VERIFIER, Role.PROJECT_MANAGER, Role.PLANT_MANAGER),
}


def run_of(report: Report) -> Run | None:
    """The signed version's calculation, or for a draft the period's latest."""
    version = report.signed_version
    return version.run if version else latest_run(report.period)


def sign(
    signer: ConfirmedIdentity,
    report: Report,
    stage: Stage,
    fingerprint: str,
    comment: str = "",
    revision: int | None = None,
    run_id: int | None = None,
    opinion: Opinion | None = None,
) -> Report:
    """`fingerprint`, `revision` and `run_id` say what the signer saw. `opinion` is a verifier's."""
    with changing(signer.user, report.project, stage.role) as change:
        report.refresh_from_db()
        signer.user.refresh_from_db(
            fields=["email", "proven_email", "organisation", "accreditation"]
        )
        _require_turn(signer.user, report, stage)
        if stage == VERIFY:
            require_fit_to_verify(report.project, signer.user)
        lock_claims()
        run = _require_ready(signer.user, report, stage, fingerprint, run_id)
        if stage == VERIFY and report.signed_version:
            # Before the signature, so that the head which it binds covers the statement too.
            add_statement(change, report.signed_version, opinion or Opinion())
        head = chain_head(report.project)
        version = report.signed_version or _new_version(change, report, run)
        change.add(_signature(signer.user, version, stage, comment, head))
        named = report_name(report)
        values = {"state": stage.leads_to, "submission": version}
        change.update(report, values, SIGNED[stage.step](report=named), comment, revision)
        if stage != SUBMIT:
            start_issuing(version, stage.step)
        subject = SIGNED_NOTICES[stage.step](report=named)
        told = holders_of(report.project, *stage.tells).exclude(pk=signer.user.pk)
        notify(report.project, told, subject, comment, report.get_absolute_url())
    return report


def return_report(user: User, report: Report, reason: str) -> Report:
    with changing(user, report.project, *MAY_RETURN[State.APPROVED]) as change:
        report.refresh_from_db()
        if report.state not in MAY_RETURN:
            raise Conflict(gettext("Only a report that is in review can be returned."))
        held = roles_of(user, report.project)
        role = next((role for role in MAY_RETURN[report.state] if role in held), None)
        if role is None:
            raise Forbidden(gettext("This report has not reached you yet."))
        change.add(Return(submission_id=report.submission_id, role=role, reason=reason))
        named = report_name(report)
        change.update(report, {"state": State.RETURNED}, RETURNED(report=named), reason)
        if not report.restatement:
            period = report.period
            freed = DAYS_FREED(first_day=period.first_day, last_day=period.last_day)
            change.update(period, {"days_fixed": False}, freed)
        told = holders_of(report.project, *VERIFY.tells).exclude(pk=user.pk)
        subject = WAS_RETURNED(report=named)
        notify(report.project, told, subject, reason, report.get_absolute_url())
    return report


def signed_another_step(user: User, report: Report, stage: Stage) -> bool:
    """In any version, so that a return cannot be used to swap places."""
    signatures = Signature.objects.filter(submission__report=report, created_by=user)
    return signatures.exclude(step=stage.step).exists()


def _require_turn(user: User, report: Report, stage: Stage) -> None:
    if report.removed or NEXT_STAGE.get(report.state) != stage:
        state = gettext("discarded") if report.removed else report.get_state_display().lower()
        raise Conflict(
            gettext("This step cannot be signed now: the report’s state is “%(state)s”.")
            % {"state": state}
        )
    if signed_another_step(user, report, stage):
        raise Forbidden(
            gettext("You signed another step of this report. Someone else must sign this one.")
        )


def _require_ready(
    user: User, report: Report, stage: Stage, fingerprint: str, run_id: int | None
) -> Run:
    run = run_of(report)
    if obstacles := obstacles_to(stage.step, report, run, user):
        raise Refusal(" ".join(obstacle.text for obstacle in obstacles))
    if run is None or run.fingerprint != fingerprint or not _was_seen(run, run_id):
        raise Conflict(
            gettext("The figures changed after you opened this page. Read them again, then sign.")
        )
    return run


def _was_seen(run: Run, run_id: int | None) -> bool:
    """A fingerprint covers the inputs, and a corrected engine gives other figures from those."""
    if run_id in (None, run.pk):
        return True
    seen = Run.objects.filter(period=run.period_id, pk=run_id).first()
    return seen is not None and same_figures(seen.results, run.results)


def _new_version(change: Change, report: Report, run: Run) -> Submission:
    period = report.period
    period.refresh_from_db()
    if not period.days_fixed:
        fixed = DAYS_FIXED(first_day=period.first_day, last_day=period.last_day)
        change.update(period, {"days_fixed": True}, fixed)
    previous = ledger.restated_version(report) or report.submission
    plans = plan_revisions_for(report.project, period.first_day, period.last_day)
    return change.add(
        Submission(
            report=report,
            version=report.submissions.count() + 1,
            run=run,
            plan_revisions=sorted(plan.number for plan in plans),
            narratives=report.narratives,
            forgone_reason=report.forgone_reason,
            explanation_ids=[each.pk for each in applying_explanations(run)],
            elsewhere_ids=[
                span.pk for span in reported_elsewhere_before(report.project, period.first_day)
            ],
            conditions_edition=CONDITIONS_EDITION,
            estimate_t=estimate_t(report.project, period.first_day, period.last_day),
            previous=previous,
            causes=causes_of_change(previous.run, run) if previous else {},
            **asdict(ledger.entry_for(report, run.results)),
        )
    )


def _signature(
    user: User, version: Submission, stage: Stage, comment: str, head: tuple[int, str]
) -> Signature:
    return Signature(
        submission=version,
        step=stage.step,
        name=str(user),
        email=user.email,
        email_proven=user.email_proven,
        organisation=user.organisation,
        accreditation=user.accreditation if stage == VERIFY else "",
        role=stage.role,
        statement=str(stage.statement),
        comment=comment,
        fingerprint=version.run.fingerprint,
        audit_sequence=head[0],
        audit_hash=head[1],
    )
