"""Small plants built in memory, to try one rule at a time. All start on 1 January 2024, in UTC."""

from datetime import date, timedelta

import numpy as np

from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from monitoring.instants import DAY_MS, HOUR_MS
from projects import methodologies
from tests.engine.cases import readings_of

FIRST_DAY = date(2024, 1, 1)
START_MS, MINUTE_MS = 1_704_067_200_000, 60_000

# What one Nm3 of gas at 40 % methane earns in a flare above 850 °C: 0.717 kg/Nm3, 99.5 % burnt,
# and 21 t CO2e avoided less 2.75 t CO2 made for each tonne.
PER_NM3_T = 0.4 * 0.717 / 1000 * 0.995 * (21 - 2.75)


def at(hours):
    return START_MS + round(hours * HOUR_MS)


def but(usual, rows, value, count=96):
    values = np.full(count, float(usual))
    values[rows] = value
    return values


def wavy(mean, count=96, seed=0):
    """Readings that vary by up to 2 %, as a real meter's do."""
    return mean * (1 + np.random.default_rng(seed).uniform(-0.02, 0.02, count))


def days(first=None, last=None):
    """Days of January 2024, by their number."""
    first, last = (day and FIRST_DAY + timedelta(days=day - 1) for day in (first, last))
    return pinned.Days(first=first, last=last)


class SmallPlant:
    def __init__(self, methodology, days=1, version="2", **inputs):
        self.days, self.inputs = days, inputs
        self.text = methodologies.get(methodology, version).text
        self.assets, self.channels, self.meters, self.readings = {}, {}, {}, {}
        self.parameters, self.substitutions = [], []

    def asset(self, key, kind, *in_service, **options):
        self.assets[key] = pinned.Asset(key=key, kind=kind, in_service=in_service, options=options)
        return self

    def parameter(self, symbol, value, unit, **more):
        self.parameters.append(pinned.Parameter(symbol=symbol, value=value, unit=unit, **more))
        return self

    def channel(self, key, input, unit, reading, values, minutes=15, meter="", **more):
        """Adds the channel, or replaces it. One value stands for every reading of the period."""
        served = (pinned.Installation(meter=meter),) if meter else ()
        self.channels[key] = pinned.Channel(
            key=key, input=input, unit=unit, reading=reading, installations=served, **more
        )
        step_ms = round(minutes * MINUTE_MS)
        if np.ndim(values) == 0:
            values = np.full(self.days * DAY_MS // step_ms, values)
        start_ms = START_MS + step_ms * np.arange(len(values))
        end_ms = start_ms if reading == "counter" else start_ms + step_ms
        self.readings[key] = readings_of(start_ms, end_ms, values)
        return self

    def meter(self, tag, *calibrations, **terms):
        """Calibrations are pairs of a day and an error. With none, it is calibrated in time."""
        records = tuple(
            pinned.Calibration(day=date.fromisoformat(day), error=error)
            for day, error in calibrations or [("2023-12-31", 0)]
        )
        terms = {"max_error": 2, "calibration_months": 12} | terms
        self.meters[tag] = pinned.Meter(tag=tag, calibrations=records, **terms)
        return self

    def substitute(self, rule, start_h, end_h, **keys):
        self.substitutions.append(
            pinned.Substitution(rule=rule, start_ms=at(start_h), end_ms=at(end_h), **keys)
        )
        return self

    def pinned(self):
        inputs = {
            "methodology_text": self.text,
            "time_zone": "UTC",
            "first_day": FIRST_DAY,
            "last_day": FIRST_DAY + timedelta(days=self.days - 1),
            "assets": tuple(self.assets.values()),
            "parameters": tuple(self.parameters),
            "channels": tuple(self.channels.values()),
            "meters": tuple(self.meters.values()),
            "substitutions": tuple(self.substitutions),
        }
        return pinned.Inputs(**inputs | self.inputs)

    def calculation(self):
        return calculate(self.pinned(), self.readings)

    def results(self):
        return self.calculation().results

    def checks(self, *codes):
        return [check for check in self.results().checks if check.code in codes]


class Mine(SmallPlant):
    """One flare that burns 1,000 Nm3/h of gas with 40 % methane at 900 °C."""

    def __init__(self, **settings):
        super().__init__("acm0008-ji0077", **settings)
        self.asset("flare", "flare").methane(40).flow(1000).flame(900)

    def methane(self, values, unit="%", **more):
        return self.channel("ch4", "methane", unit, "level", values, **more)

    def flow(self, values, unit="Nm3/h", reading="rate", key="flow", asset="flare", **more):
        return self.channel(key, "normal_flow", unit, reading, values, asset=asset, **more)

    def counter(self, rises, start=500_000, **more):
        return self.flow(start + np.cumsum([0, *rises]), "Nm3", "counter", **more)

    def flame(self, values, key="flame", asset="flare", **more):
        return self.channel(key, "flame_temperature", "degC", "level", values, asset=asset, **more)

    def line_flow(self, pressure=1013, temperature=0, of_pressure=None, of_temperature=None):
        own = {"reading": "level", "asset": "flare"}
        self.channel("flow", "flow", "m3/h", "rate", 1000, asset="flare")
        pressure_terms = {"unit": "mbar"} | own | (of_pressure or {})
        self.channel("p", "pressure", values=pressure, **pressure_terms)
        temperature_terms = {"unit": "degC"} | own | (of_temperature or {})
        return self.channel("t", "temperature", values=temperature, **temperature_terms)

    def engine(self, key="chp", flow=1000, power=1500, **of_power):
        """At these defaults it turns 37.6 % of its methane's energy into power."""
        if not self.parameters:
            self.parameter("EF_ELEC", 1, "t/MWh").parameter("CEF_ELEC", 1, "t/MWh")
        self.asset(key, "cogeneration").flow(flow, key=f"{key}_flow", asset=key)
        return self.channel(f"{key}_power", "power", "kW", "rate", power, asset=key, **of_power)


class LngPlant(SmallPlant):
    """200 t of LNG a day, for 180 MWh and 1 t of diesel. It is read once a day."""

    def __init__(self, days=10, **settings):
        super().__init__("am0115", days, **settings)
        self.asset("grid", "electricity_use").asset("trucks", "fuel_use", fuel="diesel")
        yearly = {"Q_COG_BL": 4e8, "cog_generated_BL": 5.2e8}
        yearly |= {"coal_BL": 1.3e6, "coke_BL": 1e6, "co_products_BL": 52_000}
        for symbol, value in yearly.items():
            unit = "Nm3" if value > 1e8 else "t"
            self.parameter(symbol, None, unit, by_year=dict.fromkeys((2021, 2022, 2023), value))
        self.daily("lng", "t", 200).daily("cog", "Nm3", 800_000)
        self.daily("lng_methane", "%", 96, "level").daily("cog_methane", "%", 40, "level")
        self.daily("coal", "t", 3900).daily("coke", "t", 3000).daily("co_products", "t", 156)
        self.daily("cog_generated", "Nm3", 1_560_000).electricity(180).fuel(1)

    def daily(self, input, unit, values, reading="amount", **more):
        return self.channel(input, input, unit, reading, values, **{"minutes": 24 * 60} | more)

    def electricity(self, values, reading="amount", asset="grid", **more):
        return self.daily("electricity", "MWh", values, reading, asset=asset, **more)

    def fuel(self, values, asset="trucks", **more):
        return self.daily("fuel", "t", values, asset=asset, **more)
