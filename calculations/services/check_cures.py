"""Links from a check to where it is put right: the form for who may use it, else the record."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from calculations.engine.checks.stakes import LEAVE_A_GAP
from calculations.engine.results import Check, Cure, Span
from calculations.models.runs import Run
from calculations.services.check_texts import CheckWriter
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.meters import Meter
from monitoring.models.substitutions import SubstitutionRule
from projects.models import Asset, ParameterValue, Role

GAP_CODES = ("data_gap", "missing_input", *LEAVE_A_GAP)
MOST_CHANNELS = 4


class CureLink(NamedTuple):
    kind: str
    label: str
    url: str


class CureLinks:
    """Each kind of record is read once, however many checks link to it."""

    def __init__(self, run: Run, roles: Collection[str]) -> None:
        self._run, self._project, self._roles = run, run.project, roles
        self._names = CheckWriter(run.inputs, run.methodology, run.project).names

    def of(self, check: Check) -> list[CureLink]:
        links = [self._link(check, cure) for cure in check.cures or self._usual_cures(check)]
        longest = max(check.spans, key=lambda span: span[1] - span[0], default=None)
        if longest and (url := self.outage_url(check, longest)):
            label = _("Settle the longest outage") if check.spans[1:] else _("Settle the outage")
            links.insert(0, CureLink("outage", label, url))
        return list({link.url: link for link in reversed(links) if link}.values())[::-1]

    def outage_url(self, check: Check, span: Span) -> str:
        """Return the form that settles one of a check's gaps, for whoever may use it."""
        may_settle = Role.PLANT_MANAGER in self._roles and self._run.methodology.has_meters
        if not may_settle or check.code not in ("data_gap", "missing_input"):
            return ""
        start, end = (from_ms(at_ms).isoformat() for at_ms in span)
        return f"{self._project.url('outage-add')}?{urlencode({'start': start, 'end': end})}"

    def _usual_cures(self, check: Check) -> Iterator[Cure]:
        if check.meter:
            yield Cure("meter", check.meter)
            return
        if check.code == "substituted":
            yield Cure("substitution")
            return
        if check.code == "meter_missing":
            yield Cure("meter")
        elif check.code in ("data_gap", "missing_input", "readings_overlap"):
            yield Cure("delivery")
        if check.channels and check.spans:
            yield Cure("substitution", self._main_channel(check))
        yield from (Cure("channel", key) for key in check.channels[:MOST_CHANNELS])
        if check.asset and (check.code in GAP_CODES or not check.channels):
            yield Cure("asset", check.asset)  # whose days in service may be what is wrong
        elif not check.channels:
            symbols = [
                rule.symbol for rule in self._run.methodology.checks if rule.code == check.code
            ]
            parameters = [each for each in symbols if each in self._run.methodology.parameters]
            yield Cure("parameter", parameters[0]) if parameters else Cure("channel")

    def _main_channel(self, check: Check) -> str:
        """Return the channel of the input that a check is about, else one of its asset's own."""
        rules = self._run.methodology.checks
        symbols = {rule.symbol for rule in rules if rule.code == check.code}
        channels = [each for each in self._run.inputs.channels if each.key in check.channels]
        channels.sort(key=lambda each: (each.input not in symbols, not each.asset))
        return channels[0].key if channels else check.channels[0]

    def _link(self, check: Check, cure: Cure) -> CureLink | None:
        match cure.kind:
            case "parameter":
                found = self._parameter(check, cure)
            case "channel":
                found = self._channel(cure)
            case "meter":
                found = self._meter(cure)
            case "meter_change":
                found = _("Open the change"), self._project.url("meter-change", cure.key)
            case "asset":
                found = self._asset(cure)
            case "substitution":
                found = self._substitution(check, cure)
            case _:
                found = self._delivery(cure)
        return CureLink(cure.kind, *found) if found else None

    def _parameter(self, check: Check, cure: Cure) -> tuple[str, str] | None:
        if Role.PROJECT_MANAGER not in self._roles or not cure.key:
            return _("See the parameters"), self._project.url("parameters")
        name = {"name": self._names.get(("parameter", cure.key), cure.key)}
        values = [each for each in self._values_during(check) if each.symbol == cure.key]
        own = [each for each in values if each.asset and each.asset.key == cure.asset]
        values = own or [each for each in values if not each.asset]
        if len(values) > 1:
            return _("See the parameters"), self._project.url("parameters")
        if values and check.code != "lab_analysis_missing":  # that one wants a newer value
            return _("Change %(name)s") % name, self._project.url("parameter-edit", values[0].pk)
        query = urlencode({"symbol": cure.key})
        return _("Enter %(name)s") % name, f"{self._project.url('parameter-add')}?{query}"

    def _values_during(self, check: Check) -> list[ParameterValue]:
        first, last = self._run.first_day, self._run.last_day
        if check.spans:
            first = from_ms(check.spans[0][0]).astimezone(self._project.zone).date()
            last = from_ms(check.spans[-1][1] - 1).astimezone(self._project.zone).date()
        return [
            each
            for each in self._parameter_values
            if (each.first_day or first) <= last and (each.last_day or last) >= first
        ]

    def _channel(self, cure: Cure) -> tuple[str, str] | None:
        if Role.PROJECT_MANAGER not in self._roles or not cure.key:
            return _("See the channels"), self._project.url("channels")
        if not (channel := self._channels.get(cure.key)):
            return None
        name = {"name": self._names.get(("channel", cure.key), cure.key)}
        return _("Edit the channel %(name)s") % name, self._project.url("channel-edit", channel.pk)

    def _meter(self, cure: Cure) -> tuple[str, str] | None:
        if meter := self._meters.get(cure.key):
            return _("Open meter %(tag)s") % {"tag": meter.label}, meter.get_absolute_url()
        if Role.ADMINISTRATOR in self._roles and not cure.key:
            return _("Assign a meter"), self._project.url("installation-add")
        return _("See the meters"), self._project.url("meters")

    def _asset(self, cure: Cure) -> tuple[str, str] | None:
        asset = self._assets.get(cure.key)
        if asset and Role.PROJECT_MANAGER in self._roles:
            label = _("Edit the asset %(name)s") % {"name": asset}
            return label, self._project.url("asset-edit", asset.pk)
        return _("See the assets"), self._project.url("assets")

    def _substitution(self, check: Check, cure: Cure) -> tuple[str, str] | None:
        if not cure.key:
            return _("See the substitutions"), self._project.url("substitutions")
        channel = self._channels.get(cure.key)
        if not (channel and check.spans and Role.PLANT_MANAGER in self._roles):
            return None
        url = f"{self._project.url('substitution-add')}?{self._proposal(check, channel)}"
        return _("Propose a substitution"), url

    def _proposal(self, check: Check, channel: Channel) -> str:
        """Fills in the form. An exclusion takes the first span alone: the time between is sound."""
        start_ms, end_ms = check.spans[0]
        if check.code not in GAP_CODES:
            rule = SubstitutionRule.EXCLUDE
        else:
            end_ms = check.spans[-1][1]
            may_average = channel.declared.confidence_group
            rule = SubstitutionRule.CONFIDENCE if may_average else SubstitutionRule.CONSTANT
        typed = {
            name: f"{from_ms(at_ms).astimezone(self._project.zone):%Y-%m-%dT%H:%M}"
            for name, at_ms in (("start", start_ms), ("end", end_ms))
        }
        return urlencode({"rule": rule.value, "target": channel.pk, "unit": channel.unit, **typed})

    def _delivery(self, cure: Cure) -> tuple[str, str] | None:
        if cure.key:
            return _("Open the delivery"), self._project.url("delivery", cure.key)
        return _("Go to the imports"), self._project.url("imports")

    @cached_property
    def _channels(self) -> dict[str, Channel]:
        """By the keys that they had in the run."""
        rows = Channel.objects.select_related("project").in_bulk(self._run.channel_ids.values())
        return {key: rows[pk] for key, pk in self._run.channel_ids.items() if pk in rows}

    @cached_property
    def _meters(self) -> dict[str, Meter]:
        meters = Meter.objects.filter(project=self._project).select_related("project")
        return {meter.label: meter for meter in meters.order_by("id")}

    @cached_property
    def _assets(self) -> dict[str, Asset]:
        return {asset.key: asset for asset in Asset.objects.filter(project=self._project)}

    @cached_property
    def _parameter_values(self) -> list[ParameterValue]:
        return list(ParameterValue.objects.filter(project=self._project).select_related("asset"))
