"""Every change to set-up, parameters and meters since the last verification."""

from collections import defaultdict
from typing import NamedTuple

from django.core.cache import cache

from calculations.engine.results import ENGINE_VERSION
from calculations.engine.setup_changes import SetupChange, changes_between, effects_of
from calculations.models.runs import Run
from calculations.services.pinning import refusing_faults
from calculations.services.reopening import A_MONTH_S, reopen
from monitoring.models.meters import Meter
from projects.models import Asset, AuditEvent
from reports.models.reports import Report, Submission
from reports.models.signatures import Step
from reports.services import ledger
from reports.services.change_words import ChangeWords

Subject = tuple[str, ...]
RECORD_TYPES = (
    "projects.project",
    "projects.adoption",
    "projects.creditingperiod",
    "projects.planrevision",
    "projects.absentsource",
    "projects.asset",
    "projects.parametervalue",
    "monitoring.channel",
    "monitoring.meter",
    "monitoring.installation",
    "monitoring.calibration",
    "monitoring.calibrationdecision",
    "calculations.waiver",
)


class ListedChange(NamedTuple):
    kind: str
    key: str
    label: str
    was: list[str]
    now: list[str]
    # How far it raised the result, by symbol or pollutant. None where that cannot be calculated.
    effects: dict[str, float] | None
    events: list[AuditEvent]  # who made it, when and why

    @property
    def moved(self) -> dict[str, float]:
        return {name: tonnes for name, tonnes in (self.effects or {}).items() if tonnes}


class ChangesSince(NamedTuple):
    verified: Submission | None
    changes: list[ListedChange]
    other_events: list[AuditEvent]  # that left no difference between the two calculations' inputs


def last_verified(report: Report) -> Submission | None:
    """Return the version that a restatement restates, or else that of the period before."""
    earlier = ledger.verified_reports(report.project).filter(
        period__last_day__lt=report.period.first_day
    )
    if own := _verified_at(report.signed_version):
        earlier = earlier.filter(
            submission__signatures__step=Step.VERIFY, submission__signatures__audit_sequence__lt=own
        )
    before = earlier.last()
    return ledger.restated_version(report) or (before.submission if before else None)


def _verified_at(version: Submission | None) -> int | None:
    signature = version.signatures.filter(step=Step.VERIFY).first() if version else None
    return signature.audit_sequence if signature else None


def changes_since_verification(report: Report, run: Run) -> ChangesSince:
    if (verified := last_verified(report)) is None:
        return ChangesSince(None, [], [])
    changes = changes_between(verified.run.inputs, run.inputs)
    events = _events(report, verified)
    subjects, by_subject = _Subjects(run), defaultdict(list)
    for event in events:
        by_subject[subjects.of_event(event)].append(event)
    words = ChangeWords(verified.run, run)
    listed = [
        ListedChange(
            change.kind,
            change.key,
            *words.describe(change),
            effects,
            by_subject[subjects.of_change(change)],
        )
        for change, effects in zip(changes, _effects(verified.run, run, changes), strict=True)
    ]
    shown = {event.pk for each in listed for event in each.events}
    return ChangesSince(verified, listed, [each for each in events if each.pk not in shown])


def _effects(old: Run, new: Run, changes: list[SetupChange]) -> list[dict[str, float] | None]:
    key = f"change-effects:{old.pk}:{new.pk}:{new.fingerprint}:{ENGINE_VERSION}"
    if (effects := cache.get(key)) is None:
        with refusing_faults():
            effects = effects_of(changes, reopen(new)) if changes else []
        cache.set(key, effects, A_MONTH_S)
    return list(effects)


def _events(report: Report, verified: Submission) -> list[AuditEvent]:
    events = AuditEvent.objects.filter(
        project=report.project,
        record_type__in=RECORD_TYPES,
        sequence__gt=_verified_at(verified) or 0,
    )
    if until := _verified_at(report.signed_version):
        events = events.filter(sequence__lte=until)
    return list(events.order_by("sequence"))


class _Subjects:
    """Names what a change or an audit event is about, so that the two can be matched."""

    def __init__(self, run: Run) -> None:
        self.assets = dict(Asset.with_removed.filter(project=run.project).values_list("pk", "key"))
        self.meters = dict(Meter.with_removed.filter(project=run.project).values_list("pk", "tag"))
        self.channels = {pk: key for key, pk in run.channel_ids.items()}

    def of_change(self, change: SetupChange) -> Subject:
        record = change.now or change.was
        if change.kind == "parameter":
            return "parameter", change.key, record[0].asset, record[0].pollutant
        if change.kind == "calibration":
            return "calibration", change.key, record.day.isoformat()
        return change.kind, "" if change.kind == "option" else change.key

    def of_event(self, event: AuditEvent) -> Subject:
        record = event.record_after
        match event.record_type:
            case "projects.adoption":
                return "methodology", ""
            case "projects.project":
                fields = {field for field, _before, _after in event.changes}
                return "option" if "options" in fields else "grid" if "grid" in fields else "", ""
            case "projects.asset":
                return "asset", record["key"]
            case "monitoring.channel":
                return "channel", record["key"]
            case "projects.parametervalue":
                asset = self.assets.get(record["asset_id"], "")
                return "parameter", record["symbol"], asset, record["pollutant"]
            case "monitoring.meter":
                return "meter", record["tag"]
            case "monitoring.calibration":
                return "calibration", self.meters.get(record["meter_id"], ""), record["day"]
            case "monitoring.installation":
                return "swap", self.channels.get(record["channel_id"], "")
        return ()
