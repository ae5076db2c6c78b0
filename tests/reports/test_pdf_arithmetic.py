"""A reader with a calculator gets from a PDF's own values and parameters to its results."""

import calendar
import json
import math
import re
from datetime import datetime
from itertools import takewhile
from statistics import mean

import pytest

from tests.engine.cases import FOLDER
from tests.fixtures.site import command, pdf_pages

NUMBER = r"\d[\d,]*(?:\.\d+)?"
YEAR = re.compile(r"\d{4}")  # a number of that size has a comma
CELLS = rf"((?: (?:{NUMBER}|–)(?= ))+)"


def report_of(case, tmp_path):
    """Return the PDF's text after its cover, and the case's answers."""
    expected = json.loads((FOLDER / case / "expected.json").read_text())
    command("load", FOLDER / case)
    pdf = tmp_path / "report.pdf"
    command("export", case, "--from", expected["from"], "--to", expected["to"], "-o", pdf)
    text = " ".join(pdf_pages(pdf.read_bytes())[1:]) + " "
    for words in ("not given", "is given", "the one to enter", "Explain why", "otherwise"):
        assert words not in text
    return text, expected


def number(text):
    return None if text == "–" else float(text.replace(",", ""))


def between(text, start, end):
    return text.split(start, 1)[1].split(end, 1)[0] + " "


def value_after(text, label):
    return number(re.search(rf"{re.escape(label)} ({NUMBER})", text)[1])


def row(text, label):
    """The cells end where the next row's label begins, which may be a year."""
    cells = re.search(re.escape(label) + CELLS, text)[1].split()
    return [number(cell) for cell in takewhile(lambda cell: not YEAR.fullmatch(cell), cells)]


def within_rounding(printed, decimals):
    """Half of the result's last digit, and a little for the rounding of the values."""
    return pytest.approx(printed, abs=0.5 * 10**-decimals + 3e-7 * abs(printed))


LNG_COLUMNS = {
    "LNG produced": "lng",
    "Methane in the LNG, by mass": "lng_share",
    "Coke oven gas used": "gas",
    "Carbon feed used": "feed",
    "Coke oven gas generated": "generated",
    "Methane in the coke oven gas, by mass": "gas_share",
    "Coal charged": "coal",
    "Coke produced": "coke",
    "Co-products, such as tar": "co_products",
    "Methane in the LNG produced": "methane",
    "Electricity consumed": "power",
    "Fuel burnt": "fuel",
    "Operating time of the pipeline": "hours",
}
MONTHS = ("Oct 2015", "Nov 2015", "Dec 2015", "Jan 2016", "Feb 2016", "Mar 2016")
EQUIPMENT = ("valves", "pump_seals", "others", "connectors", "flanges", "open_ended_lines")


def monitored_in(text, month):
    """Return each quantity's values, one for each asset that has it."""
    labels = "|".join(sorted(map(re.escape, LNG_COLUMNS), key=len, reverse=True))
    values = {}
    for table in between(text, "Monitored values", "E. Calculation").split("Month ")[1:]:
        columns = re.findall(labels, table.split(MONTHS[0])[0])
        for label, value in zip(columns, row(table, month), strict=True):
            values.setdefault(LNG_COLUMNS[label], []).append(value)
    return values


def days_in(month):
    first = datetime.strptime(month, "%b %Y")
    return calendar.monthrange(first.year, first.month)[1]


def baseline_mean(text, label):
    rows = text.split(label, 1)[1]
    return mean(map(number, re.findall(rf"({NUMBER}) Nm³ 201\d:", rows)[:3]))


def test_the_lng_report_leads_from_its_monthly_values_to_its_claim(db, tmp_path):
    text, expected = report_of("lng-case-2", tmp_path)
    read = {month: monitored_in(text, month) for month in MONTHS}
    results = between(text, "Results", "The claim")

    def parameter(label):
        return value_after(between(text, "D. Data and parameters", "Monitored values"), label)

    baselines = {
        "gas": baseline_mean(text, "Coke oven gas flared or vented in the three baseline years"),
        "feed": baseline_mean(text, "Carbon feed flared or vented in the three baseline years"),
    }
    per_mwh = parameter("Emission factor of the electricity: grid")
    per_mwh *= 1 + parameter("Transmission and distribution losses: grid") / 100
    per_fuel = [
        parameter("Net calorific value: trucks") * parameter("Emission factor of the fuel: trucks"),
        parameter("Carbon in the fuel, by mass: heater") * 44 / 12,
    ]
    leaks_t_per_h = [
        parameter(f"Number of items: {each}") * parameter(f"Leak factor of one item: {each}") / 1000
        for each in EQUIPMENT
    ]
    warming = parameter("Global warming potential of methane")

    total_t = 0
    for month, values in read.items():
        year = [each for each in MONTHS if each[-4:] == month[-4:]]
        length = sum(map(days_in, year))
        share = length / (365 + calendar.isleap(int(month[-4:])))
        cap = math.prod(
            min(1, amount * share / sum(read[each][name][0] for each in year))
            for name, amount in baselines.items()
        )
        in_gas = sum(read[each]["gas_share"][0] * days_in(each) for each in year) / length / 100
        baseline_t = cap * values["methane"][0] * 44 / 16
        project_t = values["power"][0] * per_mwh
        project_t += sum(a * b for a, b in zip(values["fuel"], per_fuel, strict=True))
        leaked_t = values["hours"][0] * sum(leaks_t_per_h)
        project_t += warming * in_gas * leaked_t
        worked = [baseline_t, project_t, 0, baseline_t - project_t]
        assert worked == [within_rounding(printed, 2) for printed in row(results, month)]
        total_t += baseline_t - project_t

    assert total_t == within_rounding(row(results, "Whole period")[-1], 2)
    assert math.floor(total_t) == value_after(text, "never below zero") == expected["claimable"]


def test_the_inventory_leads_from_its_facilities_and_factors_to_its_emissions(db, tmp_path):
    text, expected = report_of("coke-tier-3", tmp_path)
    reported = between(text, "Values reported", "D. Emission factors")
    factors = between(text, "Factors used", "Implied by")
    emissions = between(text, "B. Emissions", "not estimated")
    (national,) = row(reported, "national 2011")
    facilities = [row(reported, f"{name} 2011") for name in ("north", "south")]
    columns = re.findall(r"Emission reported: (\w+)", reported)
    assert "The factor implied by the reports" in text

    answers = {key[2:-1]: t for key, t in expected["years"]["2011"].items() if key[:2] == "E["}
    for pollutant, answer_t in answers.items():
        name = re.escape(pollutant.replace("NH3", "NH₃"))
        if pollutant in columns:
            own = [(each[0], each[1 + columns.index(pollutant)]) for each in facilities]
            covered = sum(coke for coke, emitted in own if emitted is not None)
            reported_t = sum(emitted for _, emitted in own if emitted is not None)
            worked_t = reported_t + (national - covered) * reported_t / covered
        else:
            worked_t = national * number(re.search(rf" {name} ({NUMBER}) \[", factors)[1]) / 1e6
        printed = re.search(rf" {name} [A-Z].*? ({NUMBER}) (?!µm)", emissions)[1]
        assert worked_t == within_rounding(number(printed), len(printed.partition(".")[2]))
        assert worked_t == pytest.approx(answer_t)
