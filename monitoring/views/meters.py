from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.cover import calibration_cover
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.meters import Installation, Meter
from monitoring.services.meters import in_place
from monitoring.services.register import BY_URGENCY, RegisterEntry, register
from projects import formatting
from projects.day_spans import ONE_DAY
from projects.models import CreditingPeriod, Project
from projects.web.pages import ProjectPage

TONES = {"covered": "good", "failed": "warn", "late": "bad", "missing": "bad"}
LABELS = {
    "covered": _("Covered"),
    "failed": _("Failed its next calibration"),
    "late": _("Calibrated late"),
    "missing": _("Not calibrated"),
}


class Stretch(NamedTuple):
    tone: str
    days: int
    text: str


def timeline(entry: RegisterEntry, first: date, last: date) -> Iterator[Stretch]:
    """A lapse that still lies ahead, or before the meter went in, is drawn as idle time."""
    today = entry.meter.project.today()
    starts = [each.start and timezone.localdate(each.start) for each in entry.installations]
    went_in = min((day or first for day in starts), default=last)
    for cover in calibration_cover(entry.history):
        start, end = max(cover.start or first, first), min(cover.end or last, last)
        cuts = {min(max(day, start), end) for day in (start, went_in, today + ONE_DAY, end)}
        for begins, ends in pairwise(sorted(cuts)) if start < end else ():
            days = formatting.day_span(begins, ends - ONE_DAY)
            if TONES[cover.state] == "bad" and not went_in <= begins <= today:
                yield Stretch("idle", (ends - begins).days, days)
            else:
                yield Stretch(
                    TONES[cover.state], (ends - begins).days, f"{LABELS[cover.state]}: {days}"
                )


def timeline_days(project: Project, years_back: int) -> tuple[date, date]:
    today, credited = project.today(), CreditingPeriod.objects.filter(project=project).first()
    begun = credited.first_day if credited and credited.first_day else date.min
    first = min(today, max(begun, today - relativedelta(years=years_back)))
    return first, today + relativedelta(months=6)


class Meters(ProjectPage):
    title = _("Meters")
    section = "meters"
    template_name = "monitoring/meters/list.html"

    def context(self) -> dict[str, Any]:
        first, last = timeline_days(self.project, years_back=2)
        entries = sorted(register(self.project), key=lambda entry: BY_URGENCY.index(entry.status))
        metered = Installation.objects.filter(in_place(timezone.now())).values("channel")
        channels = Channel.objects.filter(project=self.project, other_source="", journal=False)
        proposed = Calibration.objects.awaiting_approval().filter(project=self.project)
        return {
            "entries": [(entry, list(timeline(entry, first, last))) for entry in entries],
            "first": first,
            "last": last,
            "unmetered": []
            if not self.project.methodology.has_meters
            else channels.exclude(pk__in=metered),
            "proposed": proposed.select_related("meter", "project"),
        }


class MeterPage(ProjectPage):
    section = "meters"
    model = Meter
    template_name = "monitoring/meters/meter.html"

    def context(self) -> dict[str, Any]:
        (entry,) = register(self.project, self.record)
        first, last = timeline_days(self.project, years_back=30)
        validities = {each.calibration.pk: each for each in entry.validities}
        records = Calibration.objects.filter(meter=self.record).with_details().reverse()
        return self.back_to(_("Meters")) | {
            "title": self.record.label,
            "entry": entry,
            "stretches": list(timeline(entry, first, last)),
            "first": first,
            "last": last,
            "records": [(record, validities.get(record.pk)) for record in records],
        }
