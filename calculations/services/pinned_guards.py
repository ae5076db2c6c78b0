"""Adds the inputs that only some methodologies' guards and caps need."""

from datetime import date

from django.conf import settings
from django.utils.module_loading import import_string
from msgspec.structs import replace

from calculations.engine.inputs import Days, Inputs, Stoppage
from monitoring.days import instants_of_days
from monitoring.instants import to_ms
from monitoring.models.journal import JournalEntry
from monitoring.services.crediting import creditable_days, crediting_spans
from monitoring.services.elsewhere import reported_elsewhere_before
from monitoring.services.journal_events import events_between
from monitoring.services.releases import is_repair, states_cause
from projects.day_spans import ONE_DAY
from projects.models import Project


def with_guard_inputs(project: Project, inputs: Inputs) -> Inputs:
    """A methodology that needs none of them pins none, so they never make its reports stale."""
    methodology = project.methodology
    if methodology.reads_stoppages:
        inputs = replace(inputs, stoppages=_stoppages(project, inputs))
    if methodology.metered:
        inputs = _with_journal_time(project, inputs)
    if methodology.guards.baseline_years and (crediting := crediting_spans(project)):
        inputs = replace(inputs, crediting_starts=crediting[0][0])
    new_year = date(inputs.first_day.year, 1, 1)
    if methodology.year_to_date and new_year < inputs.first_day:
        earlier = creditable_days(project, new_year, inputs.first_day - ONE_DAY)
        days = tuple(Days(first=first, last=last) for first, last in earlier)
        inputs = replace(inputs, earlier_creditable_days=days)
        carried = methodology.year_to_date.carried.values()
        if any(each.only_forgone for each in carried):
            inputs = replace(inputs, earlier_forgone_days=_forgone(project, new_year, inputs))
        if symbols := sorted({each.of for each in carried if each.only_excess}):
            find = import_string(settings.REPORTED_WITHOUT_TRUE_UP)
            inputs = replace(inputs, earlier_reported=find(project, inputs.first_day, symbols))
    return inputs


def _with_journal_time(project: Project, inputs: Inputs) -> Inputs:
    """Downtime with no end excuses nothing yet, and an event with none is an instant."""
    period = instants_of_days(inputs.first_day, inputs.last_day, project.zone)
    entries = list(events_between(project, *period))

    def pinned(entry: JournalEntry) -> Stoppage:
        start_ms = to_ms(entry.at)
        end_ms = to_ms(entry.ended_at) if entry.ended_at else start_ms + 1
        asset = entry.asset.key if entry.asset else ""
        return Stoppage(start_ms=start_ms, end_ms=end_ms, asset=asset)

    return replace(
        inputs,
        repairs=tuple(pinned(each) for each in entries if is_repair(each)),
        release_events=tuple(pinned(each) for each in entries if states_cause(each)),
    )


def _forgone(project: Project, new_year: date, inputs: Inputs) -> tuple[Days, ...]:
    """Return the year's earlier days on which this project claims nothing."""
    last_day = inputs.first_day - ONE_DAY
    # Reports belong to an app above this one, so a setting names the function.
    forgone = import_string(settings.FORGONE_DAYS)(project, new_year, last_day)
    elsewhere = [
        (max(span.first_day, new_year), min(span.last_day, last_day))
        for span in reported_elsewhere_before(project, inputs.first_day)
        if span.last_day >= new_year
    ]
    return tuple(Days(first=first, last=last) for first, last in sorted([*forgone, *elsewhere]))


def _stoppages(project: Project, inputs: Inputs) -> tuple[Stoppage, ...]:
    period = instants_of_days(inputs.first_day, inputs.last_day, project.zone)
    return tuple(
        Stoppage(
            start_ms=to_ms(entry.at),
            end_ms=to_ms(entry.ended_at) if entry.ended_at else None,
            asset=entry.asset.key if entry.asset else "",
        )
        for entry in events_between(project, *period).filter(downtime=True)
    )
