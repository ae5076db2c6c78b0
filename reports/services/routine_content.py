"""What a routine report says: production, downtime, completeness, events and duties."""

from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from calculations.services.check_texts import CheckWriter
from calculations.services.pinning import calculate_days
from monitoring.days import instants_of_days
from monitoring.models.duties import DutyRecord
from monitoring.services.duties import duties_of
from monitoring.services.journal_events import downtime_between, events_between
from projects import formatting
from projects.day_spans import closed, shared
from projects.errors import Refusal
from projects.models import CreditingPeriod, Project


def routine_content(project: Project, first_day: date, last_day: date) -> dict[str, Any]:
    span = instants_of_days(first_day, last_day, project.zone)
    done = DutyRecord.objects.filter(project=project, day__range=(first_day, last_day))
    return _production(project, first_day, last_day) | {
        "downtime": [
            [str(each.asset or _("The whole plant")), each.hours]
            for each in downtime_between(project, *span)
        ],
        "events": [
            [
                formatting.moment(each.at, project.zone),
                each.get_kind_display(),
                each.title,
                each.corrective_action,
            ]
            for each in events_between(project, *span)
        ],
        "duties_done": [[formatting.day(each.day), each.label] for each in done.reverse()],
        "duties_due": [
            [formatting.day(each.due), str(each)]
            for each in duties_of(project)
            if each.due and each.due <= last_day + timedelta(days=7)
        ],
    }


def _production(project: Project, first_day: date, last_day: date) -> dict[str, Any]:
    crediting = CreditingPeriod.objects.filter(project=project).values_list("first_day", "last_day")
    credited = [closed(span) for span in shared([(first_day, last_day)], crediting)] or [
        (first_day, last_day)
    ]
    try:
        calculation = calculate_days(project, credited[0][0], credited[-1][1])
    except Refusal as refusal:
        return {"fault": str(refusal)}
    writer = CheckWriter(calculation.inputs, calculation.methodology, project)
    results, equations = calculation.results, calculation.methodology.equations
    return {
        "production": [
            [symbol, equations[symbol].label, value, equations[symbol].unit]
            for symbol, value in (results.total or results.years[str(last_day.year)]).items()
            if symbol in equations
        ],
        "completeness": [
            [each.channel, each.percent, each.missing_h] for each in results.completeness
        ],
        "checks": [writer.text_of(check).what for check in results.checks],
    }
