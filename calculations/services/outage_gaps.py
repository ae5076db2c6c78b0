"""Which channels an outage left without values, and trial calculations around it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.engine import spans
from calculations.engine.calculation import Calculation, calculate_scope, outcome_of
from calculations.engine.checks.outages import EDGE_SLACK_H
from calculations.engine.outcome import Outcome
from calculations.engine.scope import Scope
from calculations.engine.spans import Spans
from calculations.services.effects import days_around
from calculations.services.pinned_quality import pinned_substitution
from calculations.services.pinning import channels_of, pin, refusing_faults
from monitoring.instants import from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.models.substitutions import Substitution
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import Asset, Project

SLACK = timedelta(hours=EDGE_SLACK_H)  # a person's times are rarely the logger's


class Trial:
    """Calculates the periods that some time touches, with substitutions that are not stored."""

    def __init__(self, project: Project, start: datetime, end: datetime) -> None:
        if not project.methodology.has_meters:
            raise Refusal(_("An inventory has no outages. Enter the missing figure instead."))
        self.project = project
        first, last = days_around(project, start, end)
        so_far = max(project.today() - ONE_DAY, timezone.localdate(end, project.zone))
        self._days = first, min(last, so_far)

    @cached_property
    def as_it_is(self) -> Calculation:
        return self.calculate([])

    def calculate(self, proposed: Sequence[Substitution]) -> Calculation:
        with refusing_faults():
            return calculate_scope(self._scope(proposed))

    def taking_effect(self, proposed: Sequence[Substitution]) -> list[Substitution]:
        """Return those that would fill something."""
        with refusing_faults():
            fills = outcome_of(self._scope(proposed)).fills
        effective = [fill.substitution for fill in fills if len(fill.when)]
        return [each for each in proposed if pinned_substitution(each) in effective]

    def _scope(self, proposed: Sequence[Substitution]) -> Scope:
        return pin(self.project, *self._days, list(map(pinned_substitution, proposed))).scope


@dataclass(frozen=True)
class Gap:
    channel: Channel
    when: Spans
    is_included: bool

    @property
    def start(self) -> datetime:
        return from_ms(spans.hull(self.when)[0])

    @property
    def end(self) -> datetime:
        return from_ms(spans.hull(self.when)[1])

    @property
    def hours(self) -> float:
        return spans.hours(self.when)


def find_gaps(
    trial: Trial,
    start: datetime,
    end: datetime,
    chosen: Collection[Channel] = (),
    asset: Asset | None = None,
) -> list[Gap]:
    """Return every channel's gaps in that time. Unless channels are chosen, those are included
    whose gaps begin and end with the outage: one that was silent long before has another cause."""
    outcome, channels = trial.as_it_is.outcome, channels_of(trial.project)
    asked = spans.between(to_ms(start), to_ms(end))
    earliest_ms, latest_ms = to_ms(start - SLACK), to_ms(end + SLACK)
    past = spans.between(None, to_ms(timezone.now().replace(second=0, microsecond=0)))
    found, fitting = {}, set()
    for key, missing in outcome.gaps.items():
        missing = spans.intersection(missing, past)
        missing = missing[spans.touches(asked, missing[:, 0], missing[:, 1])]
        whole = missing[(missing[:, 0] >= earliest_ms) & (missing[:, 1] <= latest_ms)]
        if len(missing):
            found[key] = spans.union([whole, spans.intersection(missing, asked)])
        if len(whole):
            fitting.add(key)
    of_asset = {key for key in found if _serves(outcome, key, asset)} or set(found)
    included = {each.key for each in chosen} or (of_asset & fitting) or of_asset
    return [Gap(channels[key], when, key in included) for key, when in found.items()]


def end_of_gap_at(project: Project, at: datetime) -> datetime:
    """For a journal event with no end: when the first of the gaps that began with it ended."""
    now = timezone.now()
    near = spans.between(to_ms(at - SLACK), to_ms(at + SLACK))
    gaps = Trial(project, at, min(now, at + timedelta(days=7))).as_it_is.outcome.gaps
    ends_ms = [
        int(end_ms)
        for missing in gaps.values()
        for end_ms in missing[spans.touches(near, missing[:, 0], missing[:, 1]), 1]
        if end_ms > to_ms(at)
    ]
    return min(now, from_ms(min(ends_ms)) if ends_ms else at + SLACK)


def _serves(outcome: Outcome, key: str, asset: Asset | None) -> bool:
    served = outcome.plant.counted[key].assets
    return asset is None or not served or asset.key in served
