"""What the demo projects have in common. All is done through the product's own services."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
from dateutil.relativedelta import relativedelta
from django.utils.text import slugify

from calculations.services.explanations import explain, unexplained_checks
from calculations.services.pinning import channels_of
from calculations.services.runs import calculate_period
from monitoring.folders.loading import load_folder
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.calibrations import record_calibration
from monitoring.services.duties import duties_of, record_duty
from monitoring.services.meters import add_meter, install_meter
from monitoring.services.periods import save_period
from mrv_site.demo.timeline import Timeline
from projects.models import Asset, Project, Role, StoredFile, User
from projects.services.access import COMMAND_LINE
from projects.services.files import store_file
from projects.services.identity import ConfirmedIdentity
from projects.services.members import add_member
from projects.services.plan import revise_plan
from projects.services.projects import save_estimate
from reports.models.reports import Report
from reports.services.drafts import start_report, write_narratives
from reports.services.review import STAGES, sign

CREDITING_YEARS = 7
NOTHING_TO_REMARK = "Done, with nothing to remark."


def load_plant(
    name: str,
    timeline: Timeline,
    tables: Mapping[str, pl.DataFrame],
    first_month: int = 0,
    day_of_month: int = 1,
) -> Project:
    """From plants/NAME.toml, and a table for each file that it names."""
    first_day = timeline.day(first_month, day_of_month)
    dates = {f"year_{number}": first_day.year - 4 + number for number in (1, 2, 3)}
    template = Template((Path(__file__).with_name("plants") / f"{name}.toml").read_text("utf-8"))
    text = template.substitute(
        dates,
        first_day=first_day,
        first_year_ends=timeline.last_day(11),
        second_year_starts=timeline.day(12),
        crediting_ends=timeline.last_day(12 * CREDITING_YEARS - 1),
    )
    with TemporaryDirectory() as folder:
        (Path(folder) / "project.toml").write_text(text, "utf-8")
        for file, table in tables.items():
            table.write_csv(Path(folder) / file, datetime_format="%Y-%m-%d %H:%M")
        return load_folder(COMMAND_LINE, Path(folder), made_up=True)[0]


class Site:
    def __init__(self, project: Project, people: Mapping[str, User], timeline: Timeline) -> None:
        self.project, self.people, self.timeline = project, people, timeline
        self.operator, self.administrator = people[Role.OPERATOR], people[Role.ADMINISTRATOR]
        self.plant_manager, self.verifier = people[Role.PLANT_MANAGER], people[Role.VERIFIER]
        self.project_manager = people[Role.PROJECT_MANAGER]
        self.channels = channels_of(project)
        self.assets = {asset.key: asset for asset in Asset.objects.filter(project=project)}
        for role, user in people.items():
            add_member(COMMAND_LINE, project, user, [role])

    def at(self, day: date, hour: int = 0) -> datetime:
        return datetime.combine(day, time(hour), self.project.zone)

    def paper(self, title: str) -> StoredFile:
        text = f"{title}\n\nA made-up document, standing in for the real one in this demo.\n"
        return store_file(COMMAND_LINE, self.project, f"{slugify(title)}.txt", text.encode())

    def plan(self, yearly_t: float) -> None:
        first_day = self.timeline.day(0)
        revise_plan(
            self.project_manager,
            self.project,
            first_day,
            "As registered.",
            self.paper("Monitoring plan"),
        )
        for year in range(first_day.year, first_day.year + 3):
            save_estimate(self.project_manager, self.project, year, yearly_t)

    def meter(self, key: str, tag: str, calibrated: Sequence[date], **facts: Any) -> None:
        meter = add_meter(self.administrator, self.project, tag=tag, calibration_months=12, **facts)
        install_meter(self.administrator, meter, self.channels[key])
        replaced = meter.replaced_when_due
        for number, day in enumerate(calibrated):
            record_calibration(
                self.administrator,
                meter,
                day,
                None
                if replaced
                else round(meter.max_error * (0.2, -0.3, 0.4)[(meter.pk + number) % 3], 2),
                self.paper(f"Certificate {tag} {day}"),
                replaced=replaced,
                laboratory="Made-up metrology centre",
                certificate_number=f"{day:%y}-{1000 + 10 * meter.pk + number}",
            )

    def period(self, first_day: date, last_day: date) -> MonitoringPeriod:
        period = save_period(self.project_manager, self.project, first_day, last_day)
        calculate_period(self.plant_manager, period)
        return period

    def report(
        self,
        period: MonitoringPeriod,
        signatures: int,
        texts: Mapping[str, str],
        reasons: Mapping[str, str],
    ) -> Report:
        """`reasons` explains the checks, by their code."""
        self._do_duties_in(period)
        report = start_report(self.plant_manager, period)
        write_narratives(self.plant_manager, report, texts)
        run = calculate_period(self.plant_manager, period)
        for check in unexplained_checks(run) if signatures else ():
            explain(
                self.plant_manager,
                run,
                [check.key],
                reasons.get(check.code, "Looked into; the readings stand."),
            )
        for stage in STAGES[:signatures]:
            sign(ConfirmedIdentity(self.people[stage.role]), report, stage, run.fingerprint)
        return report

    def _do_duties_in(self, period: MonitoringPeriod) -> None:
        for duty in duties_of(self.project):
            interval = relativedelta(months=duty.terms.months or 0, days=duty.terms.days or 0)
            day = duty.last_done + interval if duty.last_done else period.first_day + timedelta(5)
            while day <= min(period.last_day, self.timeline.today):
                done = {"day": day, "note": NOTHING_TO_REMARK}
                record_duty(self.people[duty.terms.role], self.project, duty, done)
                day += interval

    def keep_up_duties(self) -> None:
        """All are done but for the weekly and monthly ones, which are about to fall due."""
        for duty in duties_of(self.project):
            days_ago = {7: 6}.get(duty.terms.days or 0) or (27 if duty.terms.months == 1 else 100)
            done = {
                "day": self.timeline.today - timedelta(days=days_ago),
                "note": NOTHING_TO_REMARK,
            }
            record_duty(self.people[duty.terms.role], self.project, duty, done)
