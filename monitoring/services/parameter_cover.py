"""Which parameters the plant needs, the values that it has, and the days that lack one."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlencode

from monitoring.models.periods import MonitoringPeriod
from monitoring.services.channels import plant_with_channels
from projects.day_spans import ALWAYS, DaySpan, joined, shared, without
from projects.methodologies import declarations
from projects.methodologies.needs import parameter_needs
from projects.methodologies.plant_setup import PlantSetup
from projects.methodologies.tree import Ref
from projects.models import Asset, CreditingPeriod, ParameterValue, Project


@dataclass(frozen=True)
class ParameterCover:
    declared: declarations.Parameter
    asset: Asset | None
    pollutant: str
    values: list[ParameterValue]
    default: float | str | None = None
    default_source: str = ""
    lacking: list[DaySpan] = field(default_factory=list)

    @property
    def symbol(self) -> str:
        return self.declared.variant_of or self.declared.symbol

    @property
    def query(self) -> str:
        """Fills in the form for a new value."""
        asked = {"symbol": self.symbol, "unit": self.declared.unit, "pollutant": self.pollutant}
        return urlencode(asked | {"asset": self.asset.pk if self.asset else ""})


def parameter_covers(project: Project) -> list[ParameterCover]:
    methodology = project.methodology
    assets = {asset.key: asset for asset in Asset.objects.filter(project=project)}
    entered: dict[Ref, list[ParameterValue]] = defaultdict(list)
    for value in ParameterValue.objects.filter(project=project).select_related(
        "asset", "evidence__project"
    ):
        symbol = methodology.parameter_for(value.symbol, value.unit).symbol
        entered[Ref(symbol, value.asset.key if value.asset else "", value.pollutant)].append(value)
    days = _days_that_matter(project)
    covers: dict[Ref, ParameterCover] = {}
    plant = plant_with_channels(project)
    needed_on = _days_needed(plant, assets)
    for need in parameter_needs(plant):
        place = Ref(need.parameter.symbol, need.asset, need.pollutant)
        site, asset = place._replace(asset=""), assets.get(need.asset)
        held = [(v.first_day, v.last_day) for key in {place, site} for v in entered.get(key, [])]
        lacking = without(shared(needed_on[place], days), held) if need.needed else []
        # Assets that all take the site's value or the same default share one row.
        if not (
            lacking or place in entered or need.parameter.row or (need.default is None and not held)
        ):
            place, asset = site, None
        values = entered.get(place, [])
        default = need.default, need.default_source
        covers[place] = ParameterCover(
            need.parameter, asset, need.pollutant, values, *default, lacking
        )
    for place, values in entered.items():
        declared = methodology.parameters[place.symbol]
        covers.setdefault(place, ParameterCover(declared, values[0].asset, place.pollutant, values))
    order = list(methodology.parameters)
    return sorted(covers.values(), key=lambda cover: order.index(cover.declared.symbol))


def _days_needed(plant: PlantSetup, assets: Mapping[str, Asset]) -> dict[Ref, list[DaySpan]]:
    """A parameter is needed only while an asset that uses it is in service."""
    by_serving: dict[frozenset[str], list[DaySpan]] = {frozenset(): [ALWAYS]}
    for key, asset in assets.items():
        own = asset.service_spans or [ALWAYS]
        split = {keys | {key}: shared(days, own) for keys, days in by_serving.items()}
        split |= {keys: without(days, own) for keys, days in by_serving.items()}
        by_serving = {keys: days for keys, days in split.items() if days}
    needed: dict[Ref, list[DaySpan]] = defaultdict(list)
    for keys, days in by_serving.items():
        for need in parameter_needs(plant.with_only(keys)):
            place = Ref(need.parameter.symbol, need.asset, need.pollutant)
            needed[place] = joined([*needed[place], *days])
    return needed


def _days_that_matter(project: Project) -> list[DaySpan]:
    model = CreditingPeriod if project.methodology.claims_credits else MonitoringPeriod
    spans = model.objects.filter(project=project).values_list("first_day", "last_day")
    return joined(spans) or [ALWAYS]
