"""The ways to settle an outage, each with its tonnes for all channels together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from calculations.engine import spans
from calculations.engine.calculation import Calculation
from calculations.engine.results import Check
from calculations.engine.spans import Spans
from calculations.services.check_texts import CheckWriter
from calculations.services.outage_explanations import OWN_CODES
from calculations.services.outage_gaps import Gap, Trial
from calculations.services.pinning import channels_of
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.models.substitutions import Substitution
from monitoring.models.substitutions import SubstitutionRule as Rule
from monitoring.services.journal_events import events_between
from monitoring.services.substitution_rules import validate_substitution
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import Asset

LEAVE = "leave"
REFERENCE = timedelta(days=5)
LEAST_GAIN_T = 0.005
# Of two rules for one gap, the first fills it. What was measured goes before what is estimated.
COMBINATIONS = (
    (Rule.JOURNAL,),
    (Rule.FROM_POWER,),
    (Rule.CONFIDENCE,),
    (Rule.JOURNAL, Rule.CONFIDENCE),
    (Rule.FROM_POWER, Rule.JOURNAL, Rule.CONFIDENCE),
    (),  # the constants alone
)


@dataclass(frozen=True)
class Remedy:
    key: str
    label: StrOrPromise
    substitutions: Sequence[Substitution] = ()
    tonnes: float = 0.0  # by which it raises the emission reductions
    blocks_lifted: int = 0  # below zero if it raises a block
    fills: Sequence[str] = ()  # what each substitution does, in words
    still_missing: Sequence[str] = ()  # the names of channels
    raises: Sequence[tuple[Check, str]] = ()  # further checks that it brings, each in words

    @property
    def is_useful(self) -> bool:
        return self.blocks_lifted > 0 or (self.blocks_lifted == 0 and self.tonnes >= LEAST_GAIN_T)


class Remedies:
    """`constants` are values in their channels' units, for what a rule leaves unfilled."""

    def __init__(
        self,
        trial: Trial,
        gaps: Sequence[Gap],
        constants: Mapping[Channel, float],
        reference_days: tuple[date, date] | None = None,
    ) -> None:
        self._trial, self._project = trial, trial.project
        self._outcome = trial.as_it_is.outcome
        self._gaps = [gap for gap in gaps if gap.is_included]
        self._constants, self._reference_days = constants, reference_days
        self._channels = channels_of(self._project)
        self.notes: list[str] = []  # why a rule is not offered

    @cached_property
    def offered(self) -> list[Remedy]:
        """The best first. One that gains nothing comes after leaving the gap."""
        by_rule = {
            Rule.JOURNAL: self._usable(self._from_journal()),
            Rule.FROM_POWER: list(self._from_power()),
            Rule.CONFIDENCE: self._usable(self._from_either_side()),
        }
        constants = list(self._from_constants())
        remedies = [Remedy(LEAVE, _("Leave the gap, and only explain it"))]
        for rules in COMBINATIONS:
            proposed = [each for rule in rules for each in by_rule[rule]] + constants
            if not proposed or any(proposed == each.substitutions for each in remedies):
                continue
            proposed = self._trial.taking_effect(proposed)
            if proposed and all(proposed != each.substitutions for each in remedies):
                remedies.append(remedy_of(self._trial, proposed, self._gaps))
        return sorted(remedies, key=_rank)

    @cached_property
    def stops(self) -> list[JournalEntry]:
        """What the journal says stood still in that time."""
        start, end = min(gap.start for gap in self._gaps), max(gap.end for gap in self._gaps)
        return list(events_between(self._project, start, end).filter(downtime=True))

    def _from_journal(self) -> Iterator[Substitution]:
        for gap in self._gaps:
            target = gap.channel
            if source := self._best_source(target.input, target.asset, gap.when, by_hand=True):
                yield self._proposal(Rule.JOURNAL, gap.when, target=target, channel=source)

    def _from_either_side(self) -> Iterator[Substitution]:
        """Not for an asset that stood still: the hours around would credit gas that never came."""
        stopped = {stop.asset_id for stop in self.stops}
        for gap in self._gaps:
            stood_still = None in stopped or gap.channel.asset_id in stopped
            if gap.channel.declared.confidence_group and not stood_still:
                yield self._proposal(Rule.CONFIDENCE, gap.when, target=gap.channel)

    def _from_constants(self) -> Iterator[Substitution]:
        for gap in self._gaps:
            if (value := self._constants.get(gap.channel)) is not None:
                terms = {"target": gap.channel, "value": value, "unit": gap.channel.unit}
                proposal = self._proposal(Rule.CONSTANT, gap.when, **terms)
                validate_substitution(self._project, proposal)
                yield proposal

    def _from_power(self) -> Iterator[Substitution]:
        """It replaces an asset's readings, so each stretch of the gap has its own."""
        plant = self._outcome.plant
        if not (feature := plant.methodology.features.methane_from_power):
            return
        for asset in Asset.objects.filter(project=self._project, kind__in=feature.kinds):
            without_gas = spans.union(
                gap.when
                for gap in self._gaps
                if asset.key in plant.counted[gap.channel.key].assets
                and gap.channel.input != feature.power
            )
            for stretch in without_gas.reshape(-1, 1, 2):
                if source := self._best_source(feature.power, asset, stretch, by_hand=False):
                    yield from self._with_reference_days(stretch, asset, source)

    def _with_reference_days(
        self, when: Spans, asset: Asset, source: Channel
    ) -> list[Substitution]:
        """The days before the gap, or else those after it: never whichever earns more."""
        start_ms, end_ms = spans.hull(when)
        first, last = (
            timezone.localdate(from_ms(each), self._project.zone) for each in (start_ms, end_ms - 1)
        )
        usual = [(first - REFERENCE, first - ONE_DAY), (last + ONE_DAY, last + REFERENCE)]
        refusals = []
        for days in [self._reference_days] if self._reference_days else usual:
            terms = {"reference_first_day": days[0], "reference_last_day": days[1]}
            proposal = self._proposal(Rule.FROM_POWER, when, asset=asset, channel=source, **terms)
            try:
                validate_substitution(self._project, proposal)
                return self._trial.taking_effect([proposal])
            except Refusal as refusal:
                refusals.append(str(refusal))
        self.notes.append(refusals[0])
        return []

    def _best_source(
        self, input_key: str, asset: Asset | None, when: Spans, by_hand: bool
    ) -> Channel | None:
        """Return the channel with values for most of that time: the asset's own, or the site's."""
        hours = {
            channel: spans.hours(spans.intersection(track.covered, when))
            for key, track in self._outcome.measured.items()
            if (channel := self._channels[key]).input == input_key
            and channel.asset in (asset, None)
            and (channel.journal or not by_hand)
        }
        with_values = [channel for channel in hours if hours[channel]]
        return max(with_values, key=lambda each: (each.asset == asset, hours[each]), default=None)

    def _proposal(self, rule: Rule, when: Spans, **terms: Any) -> Substitution:
        start, end = map(from_ms, spans.hull(when))
        return Substitution(project=self._project, rule=rule.value, start=start, end=end, **terms)

    def _usable(self, proposals: Iterator[Substitution]) -> list[Substitution]:
        usable = []
        for proposal in proposals:
            try:
                validate_substitution(self._project, proposal)
                usable.append(proposal)
            except Refusal as refusal:
                self.notes.append(str(refusal))
        return usable


def remedy_of(trial: Trial, proposed: Sequence[Substitution], gaps: Sequence[Gap] = ()) -> Remedy:
    before, after = trial.as_it_is, trial.calculate(proposed)
    writer = CheckWriter(after.inputs, after.methodology, trial.project)
    known = {check.key for check in before.results.checks}
    new = [check for check in after.results.checks if check.key not in known]
    rules = [Rule(rule) for rule in dict.fromkeys(each.rule for each in proposed)]
    return Remedy(
        key="+".join(rules),
        label=" + ".join(str(rule.label) for rule in rules),
        substitutions=proposed,
        tonnes=after.outcome.reductions_t - before.outcome.reductions_t,
        blocks_lifted=_blocks(before) - _blocks(after),
        fills=[writer.text_of(check).what for check in new if check.code == "substituted"],
        still_missing=[
            writer.names["channel", gap.channel.key]
            for gap in gaps
            if spans.overlap(gap.when, after.outcome.gaps.get(gap.channel.key, spans.NEVER))
        ],
        raises=[
            (check, writer.text_of(check).what)
            for check in new
            if check.code not in (*OWN_CODES, "missing_input")
        ],
    )


def _blocks(calculation: Calculation) -> int:
    return sum(check.severity == "blocking" for check in calculation.results.checks)


def _rank(remedy: Remedy) -> tuple[int, int, float]:
    group = 0 if remedy.is_useful else 1 if remedy.key == LEAVE else 2
    return group, -remedy.blocks_lifted, -round(remedy.tonnes, 2)
