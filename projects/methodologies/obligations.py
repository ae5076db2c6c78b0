"""What a methodology asks of people: duties, records, and the pages that it switches on."""

from typing import Literal

from projects.methodologies.declarations import Choice, Declared


class Retention(Declared, frozen=True, kw_only=True):
    years: int
    after: Literal["end_of_operation", "last_crediting_period"]
    source: str = ""


class MaterialityLevel(Declared, frozen=True, kw_only=True):
    percent: float
    under_t: float | None = None
    up_to_t: float | None = None


class Materiality(Declared, frozen=True, kw_only=True):
    scheme: str
    levels: tuple[MaterialityLevel, ...]

    def percent_for(self, yearly_t: float) -> float:
        for level in self.levels:
            under = level.under_t is None or yearly_t < level.under_t
            if under and (level.up_to_t is None or yearly_t <= level.up_to_t):
                return level.percent
        return self.levels[-1].percent


class Duty(Declared, frozen=True, kw_only=True):
    """Recurs every so many months or days."""

    key: str
    label: str
    description: str
    role: Literal["operator", "administrator", "plant_manager", "project_manager"]
    months: int = 0
    days: int = 0
    assets: tuple[str, ...] = ()  # once for each asset of these kinds, else once for the site
    asset_when: str = ""  # a condition on the options of those assets
    parameters: tuple[str, ...] = ()  # that its result feeds
    source: str = ""
    when: str = ""


class EmissionSource(Declared, frozen=True, kw_only=True):
    """Present when the plant has an asset of one of these kinds; else to be declared absent."""

    key: str
    label: str
    assets: tuple[str, ...]
    source: str = ""
    when: str = ""


class EligibilityPoint(Declared, frozen=True, kw_only=True):
    """A condition wants evidence, an alternative the reason for ruling it out."""

    key: str
    group: str
    label: str
    text: str
    kind: Literal["condition", "baseline", "alternative"] = "condition"
    choices: tuple[Choice, ...] = ()  # the ways of proving it, of which one is picked
    source: str = ""
    when: str = ""


class Note(Declared, frozen=True, kw_only=True):
    """How an unclear point of the source is read."""

    title: str
    text: str
    symbols: tuple[str, ...] = ()
    pollutant: str = ""


class Part(Declared, frozen=True, kw_only=True):
    key: str
    title: str


class Item(Declared, frozen=True, kw_only=True):
    key: str
    label: str
    when: str = ""


class MethaneFromPower(Declared, frozen=True, kw_only=True):
    kinds: tuple[str, ...]
    methane: str
    power: str
    heating_value: str
    efficiency: str
    equations: str
    lowest_efficiency: str = ""  # the parameters that a reference efficiency must lie between
    highest_efficiency: str = ""


class InvestmentAnalysis(Declared, frozen=True, kw_only=True):
    source: str
    text: str
    sensitivity_percent: float
    zero_priced: tuple[Item, ...] = ()


class Renewal(Declared, frozen=True, kw_only=True):
    source: str
    confirmations: tuple[Item, ...]
    parameters: tuple[str, ...] = ()


class RatioBands(Declared, frozen=True, kw_only=True):
    """Each symbol is a ratio as a percentage of its baseline value."""

    symbols: tuple[str, ...]
    low_percent: float
    high_percent: float
    check: str


class Question(Declared, frozen=True, kw_only=True):
    """An answer leads to the next question's key, or to a tier."""

    key: str
    text: str
    yes: int | str
    no: int | str
    help: str = ""
    sets: str = ""  # a boolean option that takes the answer


class TierGuide(Declared, frozen=True, kw_only=True):
    option: str
    source: str
    questions: tuple[Question, ...]


class Emissions(Declared, frozen=True, kw_only=True):
    """The symbols of an inventory's estimate and its limits."""

    symbol: str
    low: str
    high: str


class FacilityReports(Declared, frozen=True, kw_only=True):
    kind: str
    activity: str
    emission: str
    implied: str
    coverage: str
    factor: str
    low: str
    high: str
    check: str


class NfrExport(Declared, frozen=True, kw_only=True):
    code: str
    name: str
    symbol: str
    activity: str
    note: str = ""
    sector: str = ""  # for gridding (GNFR). With it, the row has all of the template's columns
    fuels: tuple[str, ...] = ()  # the template's columns of fuel burnt, none of which applies


class Features(Declared, frozen=True, kw_only=True):
    methane_from_power: MethaneFromPower | None = None
    investment_analysis: InvestmentAnalysis | None = None
    renewal: Renewal | None = None
    ratio_bands: RatioBands | None = None
    tier_guide: TierGuide | None = None
    emissions: Emissions | None = None
    facility_reports: FacilityReports | None = None
    nfr_export: NfrExport | None = None
