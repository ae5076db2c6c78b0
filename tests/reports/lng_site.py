"""An LNG plant that stands still on days 11 to 20 of January 2024, and still draws power.

A working day makes 200 t of LNG with 95 % methane, worth 200 × 0.95 × 44/16 t. Every day draws
180 MWh, at the tool's 1.3 t/MWh and 20 % for losses.
"""

from monitoring.folders.loading import load_folder
from projects.services.access import COMMAND_LINE
from projects.services.eligibility import answer_point, eligibility_points
from projects.services.plan import declare_absent, source_accounts
from tests.fixtures.people import staff
from tests.fixtures.site import FlareSite

IDLE_DAY_T = -180 * 1.3 * 1.2
WORKING_DAY_T = 200 * 0.95 * 44 / 16 + IDLE_DAY_T

PROJECT = """
format = 1
slug = "lng"
name = "LNG plant"
methodology = "am0115"
methodology_version = "1"
time_zone = "UTC"
crediting_period = { from = 2024-01-01, to = 2030-12-31 }
options = { carbon_feeding = false }
asset = [{ key = "grid", kind = "electricity_use" }]
file = [{ path = "daily.csv", interval = "1 day" }]
"""
BASELINE = {
    "Q_COG_BL": (330_000_000, "Nm3"),
    "coal_BL": (1_000_000, "t"),
    "coke_BL": (750_000, "t"),
    "cog_generated_BL": (400_000_000, "Nm3"),
    "co_products_BL": (40_000, "t"),
}
# By key: input, unit, and the value on a working day and on an idle one.
CHANNELS = {
    "lng": ("lng", "t", 200, 0),
    "lng_methane": ("lng_methane", "%", 95, 95),
    "cog": ("cog", "Nm3", 800_000, 0),
    "grid": ("electricity", "MWh", 180, 180),
    "coal": ("coal", "t", 3000, 3000),
    "coke": ("coke", "t", 2250, 2250),
    "cog_generated": ("cog_generated", "Nm3", 1_200_000, 1_200_000),
    "co_products": ("co_products", "t", 120, 120),
}


def project_toml():
    tables = [PROJECT]
    for symbol, (value, unit) in BASELINE.items():
        by_year = ", ".join(f"{year} = {value}" for year in (2021, 2022, 2023))
        tables.append(
            f'[[parameter]]\nsymbol = "{symbol}"\nby_year = {{ {by_year} }}\n'
            f'unit = "{unit}"\nsource = "Accounts"'
        )
    for key, (name, unit, *_values) in CHANNELS.items():
        reading = "level" if unit == "%" else "amount"
        asset = 'asset = "grid"' if key == "grid" else ""
        tables.append(
            f'[[channel]]\nkey = "{key}"\ninput = "{name}"\nunit = "{unit}"\n'
            f'reading = "{reading}"\nother_source = "Accounts"\n{asset}'
        )
    return "\n".join(tables)


def daily_csv(blank_while_idle):
    lines = [",".join(["time", *CHANNELS])]
    for day in range(1, 31):
        is_idle = 11 <= day <= 20
        cells = [
            "" if is_idle and key == blank_while_idle else str(idle if is_idle else working)
            for key, (_name, _unit, working, idle) in CHANNELS.items()
        ]
        lines.append(",".join([f"2024-01-{day:02}", *cells]))
    return "\n".join(lines)


class LngSite(FlareSite):
    def __init__(self, folder, blank_while_idle=""):
        (folder / "project.toml").write_text(project_toml())
        (folder / "daily.csv").write_text(daily_csv(blank_while_idle))
        self.project, _ = load_folder(COMMAND_LINE, folder)
        self.team = staff(self.project)
        stated = {"statement": "Confirmed", "evidence": self.paper()}
        for key, point in eligibility_points(self.project).items():
            proof = str(point.choices[0].value) if point.choices else ""
            answer_point(COMMAND_LINE, self.project, {"point": key, "proof": proof, **stated})
        for account in source_accounts(self.project):
            if account.is_open:
                declare_absent(COMMAND_LINE, self.project, {"source": account.source.key, **stated})
