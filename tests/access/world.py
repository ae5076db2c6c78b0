"""A project that holds one record of every kind, so that every route has something to open."""

from datetime import UTC, date, datetime, timedelta

from django.urls import reverse

from calculations.models.waivers import Waiver
from calculations.services.runs import start_calculation
from monitoring.models.outages import Outage
from monitoring.services.duties import duty_named, record_duty
from monitoring.services.journal import add_entry
from monitoring.services.loggers import add_logger
from monitoring.services.meters import change_meter
from monitoring.services.substitutions import propose_substitution
from monitoring.services.uploads import add_uploads
from projects.models import ApiToken, Asset, CreditingPeriod, Notice
from projects.models.eligibility import EligibilityStatement, Renewal
from projects.models.investment import InvestmentAnalysis
from projects.models.invitations import Invitation
from projects.models.plan import AbsentSource
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.change import changing
from projects.services.files import store_file
from projects.services.notices import notify
from projects.services.passing_files import keep_for_a_day
from projects.services.plan import revise_plan
from projects.services.projects import save_estimate, update_project
from reports.models.documents import IssuedDocument
from reports.services.drafts import write_narratives
from reports.services.findings import raise_finding
from reports.services.review import SUBMIT
from reports.services.routine import draft_routine_report
from tests.fixtures.people import api_for
from tests.fixtures.site import FlareSite

NASTY = '<script>alert(1)</script>"><img src=x>'


class World(FlareSite):
    """Every text that a user can type is `NASTY`."""

    def __init__(self, folder, slug):
        # Two projects cannot claim the same readings, so each slug has its own flow.
        super().__init__(folder, slug=slug, flow=sum(slug.encode()))
        project, team, paper = self.project, self.team, self.paper("<img src=x>.html")
        day, at = date(2024, 1, 1), datetime(2024, 1, 5, tzinfo=UTC)
        update_project(COMMAND_LINE, project, {"name": NASTY, "location": NASTY})
        save_asset(COMMAND_LINE, project, {"name": NASTY}, Asset.objects.get(project=project))
        change_meter(COMMAND_LINE, self.meter, {"type": NASTY, "tag": NASTY})
        change_meter(COMMAND_LINE, self.meter, {"max_error": 3}, NASTY)
        self.add_channel(
            "by_hand", input="methane", unit="%", reading="level", journal=True, hand_interval="1 h"
        )
        self.logger_token = add_logger(
            COMMAND_LINE, project, {"name": NASTY, "channel_ids": [self.channel("flow").pk]}
        ).token
        add_uploads(
            team.operator,
            project,
            [
                store_file(
                    COMMAND_LINE, project, "new.csv", f"time,{NASTY[:25]}\n2024-01-13,1\n".encode()
                )
            ],
        )
        self.bring(f"time,flow,Status\n2024-02-01 00:00,1,{NASTY}\n2024-02-01 00:15,2,Good\n")
        entry = add_entry(
            team.operator,
            project,
            {"kind": "emergency", "at": at, "title": NASTY, "text": NASTY},
            [paper],
        )
        propose_substitution(
            team.plant_manager,
            project,
            rule="exclude",
            start=at,
            end=at + timedelta(1),
            target=self.channel("flow"),
            reason=NASTY,
        )
        record_duty(
            COMMAND_LINE, project, duty_named(project, "training"), {"day": day, "note": NASTY}
        )
        revise_plan(COMMAND_LINE, project, day, NASTY)
        save_estimate(COMMAND_LINE, project, 2024, 10**6)
        draft_routine_report(team.plant_manager, project, "week", day)
        self.reported_elsewhere(day, date(2024, 1, 5), NASTY)
        report = self.report(6, 7)
        write_narratives(team.plant_manager, report, {"purpose": NASTY})
        self.sign(report, SUBMIT)
        self.check_key = report.submission.run.results.checks[0].key
        raise_finding(
            team.verifier,
            project,
            {
                "period": report.period,
                "kind": "CL",
                "title": NASTY,
                "subject_kind": "figure",
                "subject": "ER",
            },
            NASTY,
            [paper],
        )
        self.export_token = keep_for_a_day(project, "x.pdf", b"x")
        start_calculation(team.plant_manager, report.period)
        notify(project, [team.operator], NASTY, NASTY, project.get_absolute_url())
        api_for(team.operator)
        crediting = CreditingPeriod.objects.get(project=project)
        with changing(COMMAND_LINE, project) as change:
            for record in (
                Waiver(
                    code="x",
                    first_day=date(2020, 1, 1),
                    last_day=date(2020, 1, 1),
                    reference=NASTY,
                    evidence=paper,
                ),
                Outage(start=at, end=at + timedelta(1), reason=NASTY, entry=entry, channel_ids=[0]),
                AbsentSource(source="x", statement=NASTY, evidence=paper),
                EligibilityStatement(point="x", statement=NASTY, evidence=paper),
                Renewal(
                    crediting_period=crediting,
                    confirmed=["x"],
                    parameters={},
                    statement=NASTY,
                    evidence=paper,
                ),
                InvestmentAnalysis(
                    currency="x",
                    first_year=2024,
                    benchmark_percent=1,
                    credit_price=1,
                    source="x",
                    years=[{}],
                ),
                IssuedDocument(submission=report.submission, step="approve", file=paper),
                Invitation(
                    email="x@example.org",
                    roles=["operator"],
                    sha256=slug,
                    invited_by=team.administrator,
                    expires_at=at,
                ),
            ):
                change.add(record)

    def address(self, route, ids_from=None):
        """`ids_from` is another world, whose records are then asked for under this one's name."""
        owner = ids_from or self
        values = {
            "project": self.project.slug,
            "duty": "training",
            "key": owner.check_key,
            "token": owner.export_token,
            "name": "x.pdf",
        }
        values |= {"secret": "none", "uidb64": "none"}
        if "pk" in route.arguments and "project" not in route.arguments:
            owned = ApiToken if "token" in route.name else Notice
            values["pk"] = owned.objects.filter(user=self.team.operator).first().pk
        elif "pk" in route.arguments:
            values["pk"] = route.model.objects.filter(project=owner.project).first().pk
        return reverse(route.name, kwargs={name: values[name] for name in route.arguments})
