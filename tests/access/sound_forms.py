"""Sound values for every form, by the name of its route. A form that is not here fails the tests.

A form is filled in as its page offers it, and the row's `values` are typed over that. It is sent
by the first role that tests/access/table.py allows, unless the row names one under `by`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date

from django.contrib.auth.tokens import default_token_generator
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from calculations.services.waivers import approvals_allowed
from monitoring.models.calibrations import Calibration
from monitoring.models.deliveries import Delivery
from monitoring.models.journal import JournalEntry
from monitoring.models.outages import Outage
from monitoring.models.substitutions import Substitution
from monitoring.services.calibrations import supersede_calibration
from monitoring.services.meters import add_meter
from monitoring.services.uploads import add_uploads
from projects.models import Job, Membership
from projects.models.eligibility import EligibilityStatement
from projects.models.plan import AbsentSource
from projects.services.access import COMMAND_LINE
from projects.services.addresses import ProofTokens
from projects.services.assets import save_asset
from projects.services.change import changing
from projects.services.files import store_file
from projects.services.investment import ITEMS
from projects.services.invitations import invite
from reports.models.reports import Report
from reports.services.drafts import set_forgone
from reports.services.routine import draft_routine_report, issue_routine_report
from tests.fixtures.outage import OUTAGE, lose_readings, read_by_hand
from tests.fixtures.people import PASSWORD, make_user
from tests.fixtures.site import FLARE, logger_csv

ODD = "Flare #2 (N/S) 50% Q&A"  # it has every sign that a key may hold
WHY = {"reason": "Entered by mistake"}
SIGNED = {"password": PASSWORD}
NEW_PASSWORD = "another long password"
NEW_PASSWORDS = {"new_password": NEW_PASSWORD, "new_password_again": NEW_PASSWORD}
SETTLED = OUTAGE | {"remedy": "journal", "reason": ODD}
NEW_PROJECT = {"name": ODD, "time_zone": "UTC", "first_day": "2024-01-01"}


@dataclass
class Row:
    values: dict | Callable = field(default_factory=dict)  # or a function of the site
    # Prepares the site. It may return the form's record, or its whole address.
    before: Callable | None = None
    site: str = "world"  # or "plain", "lng", "inventory" or "colliery"
    by: str = ""  # a role, or "nobody"
    query: dict | Callable = field(default_factory=dict)  # of the link that leads to the page
    stays: bool = False  # it answers with a page or a panel, and not with a redirect


def file(name="paper.txt", content="Paper"):
    return SimpleUploadedFile(name, content.encode())


def with_paper(name="evidence", **values):
    return lambda site: {name: file(), **values}


def first(model, site, **conditions):
    return model.objects.filter(project=site.project, **conditions).first()


def member(site):
    return first(Membership, site, user=site.team.operator)


def spare_asset(site):
    return save_asset(COMMAND_LINE, site.project, {"key": ODD, "kind": "boiler"})


def spare_meter(site):
    site.spare = add_meter(COMMAND_LINE, site.project, tag=ODD, max_error=1, calibration_months=6)
    return site.spare


def only(prepare):
    """For a preparation whose result is not the form's record."""
    return lambda site: prepare(site) and None


def correction(site):
    return supersede_calibration(COMMAND_LINE, first(Calibration, site), "Typo", error=0.1)


def draft(site):
    return site.report(1, 2)


def forgone_draft(site):
    return set_forgone(COMMAND_LINE, draft(site), "No data")


def signed(times):
    return lambda site: site.report(1, 2, signatures=times)


def upload(text):
    def add(site):
        stored = store_file(COMMAND_LINE, site.project, "log.csv", text.encode())
        return add_uploads(site.team.operator, site.project, [stored])[0]

    return add


def upload_by_manager(site):
    manager = first(Membership, site, user=site.team.project_manager)
    with changing(COMMAND_LINE, site.project) as change:
        change.update(manager, {"roles": ["operator", "project_manager"]})
    return upload("time,Boiler heat [MWh]\n2024-01-08 00:00,0.1\n2024-01-08 00:15,0.2\n")(site)


def kept_conflict(site):
    return site.bring(logger_csv(date(2024, 1, 1), flow=900), on_conflict="keep")


def by_hand(site):
    return {f"value_{site.channel('by_hand').pk}": "41,5", "at": "2024-01-03T08:00"}


def written_round(site):
    site.post("operator", "journal-round", **by_hand(site))
    return first(JournalEntry, site, kind="reading")


def a_yearly_figure(site):
    return {f"cell_{site.channel('coke').pk}_2011": 5000}


def failed_job(site):
    Job.objects.filter(project=site.project).update(state=Job.State.FAILED, result_url="")


def issued_routine_report(site):
    month = draft_routine_report(site.team.plant_manager, site.project, "month", date(2024, 1, 1))
    return issue_routine_report(site.team.plant_manager, month, "")


def exclusion(site):
    hours = {"start": "2024-01-02T08:00", "end": "2024-01-02T09:00"}
    return {"rule": "exclude", "target": site.channel("flow").pk, **hours, **WHY}


def lost_readings(site):
    lose_readings(site)
    read_by_hand(site, "flow", "ch4", "flame")


def settled_outage(site):
    lost_readings(site)
    site.post("plant_manager", "outage-add", **SETTLED)
    return first(Outage, site)


def an_approval(site):
    code = next(iter(approvals_allowed(site.project.methodology)))
    days = {"first_day": "2024-01-01", "last_day": "2024-01-31"}
    return {"code": code, "reference": "Decision 1", "evidence": file(), **days}


def reopened(model):
    """Take back the first record of this kind, so that it can be given again."""

    def take_back(site):
        site.record = first(model, site)
        with changing(COMMAND_LINE, site.project) as change:
            change.remove(site.record, "To be given again")

    return take_back


def authenticator(site):
    TOTPDevice.objects.create(user=site.team.operator)


def one_time_code(site):
    return {"code": f"{totp(TOTPDevice.objects.get().bin_key):06}", **SIGNED}


def awaiting_code(site):
    authenticator(site)
    site.client.post(reverse("sign-in"), {"username": "operator", **SIGNED})


def reset_link(site):
    user = site.team.operator
    user.refresh_from_db()
    parts = urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)
    return site.client.get(reverse("password-reset-confirm", args=parts)).url


def proof_link(site):
    return reverse("address-prove", args=[ProofTokens().make_token(site.team.operator)])


def invitation_link(site):
    return invite(site.team.administrator, site.project, "new@example.org", ["operator"]).path


def folder(site):
    return {
        "folder": [
            file("project.toml", FLARE.format(slug="uploaded", name="Uploaded")),
            file("logger.csv", logger_csv(date(2024, 1, 1))),
        ]
    }


def investment(site):
    years = {f"{item}_{year}": 100 * year for item in ITEMS for year in range(1, 4)}
    terms = {"currency": "CNY", "first_year": 2023, "benchmark_percent": 8, "credit_price": 50}
    return {**years, **terms, "source": "Feasibility study"}


ROWS = {
    # Accounts
    "sign-in": Row({"username": "operator", **SIGNED}, by="nobody"),
    "sign-in-code": Row(one_time_code, awaiting_code, by="nobody"),
    "sign-out": Row(),
    "password-reset": Row({"email": "operator@example.org"}, by="nobody"),
    "password-reset-confirm": Row(
        {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}, reset_link, by="nobody"
    ),
    "password-change": Row(NEW_PASSWORDS | SIGNED),
    "profile": Row({"full_name": ODD, **SIGNED}),
    "address-send-proof": Row(),
    "address-prove": Row(NEW_PASSWORDS, proof_link, by="operator"),
    "authenticator-add": Row(one_time_code, by="operator"),
    "authenticator-remove": Row(one_time_code, authenticator, by="operator"),
    "token-add": Row({"name": ODD, **SIGNED}, stays=True),
    "token-revoke": Row(),
    "notices": Row(),
    "join": Row(
        {"full_name": "New", "password": NEW_PASSWORD, "password_again": NEW_PASSWORD},
        invitation_link,
        by="nobody",
    ),
    "job": Row(before=failed_job),
    # Projects and members
    "project-add": Row({**NEW_PROJECT, "methodology_key": "am0115"}),
    "project-from-template": Row({**NEW_PROJECT, "template": "flare-and-engine"}),
    "project-from-copy": Row({**NEW_PROJECT, "source": "ours", "with_meters": True}),
    "project-from-folder": Row(folder),
    "project-edit": Row({"name": ODD, "grid": "5 min"}),
    "project-leave": Row(by="operator"),
    "folder-export": Row(site="plain"),
    "member-add": Row(lambda site: {"username": make_user("guest").username, "roles": "operator"}),
    "member-edit": Row({"roles": ["operator", "plant_manager"]}, member),
    "member-remove": Row(WHY, member),
    "signing-rule": Row({"requires_one_time_code": True}),
    "invitation-add": Row({"email": "new@example.org", "roles": "verifier"}, stays=True),
    "invitation-remove": Row(WHY),
    # The plan
    "crediting-add": Row({"first_day": "2040-01-01", "last_day": "2046-12-31"}),
    "crediting-edit": Row({"last_day": "2030-12-31"}),
    "crediting-remove": Row(WHY),
    "estimate-add": Row({"year": 2025, "reductions_t": 1000}),
    "estimate-edit": Row({"reductions_t": 1000}),
    "estimate-remove": Row(WHY),
    "plan-add": Row(with_paper("document", first_day="2024-02-01", **WHY)),
    "tier-guide": Row(lambda site: dict.fromkeys(site.form.fields, "no"), site="inventory"),
    "renewal-add": Row(
        with_paper(last_day="2037-12-31", confirmed=["baseline", "gwp"], statement=ODD, GWP_CH4=28),
        site="lng",
    ),
    "eligibility-add": Row(
        with_paper(statement=ODD),
        reopened(EligibilityStatement),
        site="lng",
        query=lambda site: {"point": site.record.point},
    ),
    "eligibility-edit": Row({"statement": ODD}, site="lng"),
    "investment-edit": Row(investment, site="lng"),
    "absence-add": Row(
        with_paper(statement=ODD),
        reopened(AbsentSource),
        site="lng",
        query=lambda site: {"source": site.record.source},
    ),
    "absence-edit": Row({"statement": ODD}, site="lng"),
    "absence-remove": Row(WHY, site="lng"),
    "methodology-adopt": Row(WHY, site="lng"),
    # The plant
    "asset-add": Row({"key": ODD}, query={"kind": "boiler"}),
    "asset-edit": Row({"key": ODD, "service_from_1": "2023-01-01"}),
    "asset-remove": Row(WHY, spare_asset),
    "facility-add": Row({"key": ODD, "pollutants": ["NMVOC"]}, site="inventory"),
    "channel-add": Row({"key": ODD}, query={"input": "pressure"}),
    "channel-edit": Row({"key": ODD, "name": ODD}),
    "channel-remove": Row(WHY, lambda site: site.channel("by_hand")),
    "channel-tonnes": Row(
        {"input": "methane", "key": "ch4", "unit": "%", "reading": "level"},
        site="plain",
        stays=True,
    ),
    "parameter-add": Row({"value": 0.9, "source": ODD}, query={"symbol": "EF_ELEC"}),
    "parameter-edit": Row({"value": 0.6, **WHY}),
    "parameter-remove": Row(WHY),
    "set-up": Row(lambda site: {"file": file("log.csv", logger_csv(date(2024, 1, 8)))}),
    "set-up-columns": Row(before=upload_by_manager),
    "set-up-result": Row(site="plain"),
    "set-up-records": Row(before=only(draft), site="plain"),
    "set-up-report": Row(before=only(draft), site="plain"),
    # Duties and the journal
    "duty-add": Row({"label": ODD, "role": "operator", "days": 7}),
    "duty-adjust": Row({"months": 6}),
    "duty-record": Row(with_paper(note=ODD)),
    "journal-add": Row(with_paper("attachments", kind="event", title=ODD)),
    "journal-amend": Row({"title": ODD, **WHY}),
    "journal-notified": Row({"text": ODD}, site="colliery"),
    "journal-strike-out": Row(WHY),
    "round-times": Row({"times": "06:00, 18:00"}),
    "journal-round": Row(by_hand),
    "journal-round-amend": Row({"text": ODD, **WHY}, written_round),
    "journal-figures": Row(a_yearly_figure, site="inventory", query={"per": "year", "year": 2011}),
    # Meters
    "meter-add": Row({"tag": ODD, "max_error": 1}),
    "meter-edit": Row({"tag": ODD, "max_error": 2.5, **WHY}),
    "meter-remove": Row(WHY, spare_meter),
    "meter-calibrate": Row(with_paper("certificate", error=0.2)),
    "meter-change": Row(),
    "meter-import": Row(
        lambda site: {"file": file("m.csv", f"tag,max error,months\n{ODD},1,12\nPT-2,1,12\n")}
    ),
    "installation-add": Row(
        lambda site: {"meter": site.spare.pk, "channel": site.channel("ch4").pk}, only(spare_meter)
    ),
    "installation-edit": Row({"start": "2023-06-01T00:00", **WHY}),
    "installation-remove": Row(WHY),
    "installation-swap": Row(
        lambda site: {"meter": site.spare.pk, "at": "2024-01-03T08:00", **WHY}, only(spare_meter)
    ),
    "calibration-supersede": Row({"error": 0.1, **WHY}),
    "calibration-void": Row(WHY),
    "calibration-certificate": Row(with_paper("certificate")),
    "calibration-approve": Row(before=correction),
    "calibration-reject": Row(WHY, correction),
    "calibration-import": Row(
        lambda site: {"file": file("c.csv", "tag,date,error\nFT-1,2024-01-05,0.1\n")}, site="plain"
    ),
    # Readings
    "imports": Row(lambda site: {"file": file("log.csv", logger_csv(date(2024, 1, 8)))}),
    "upload": Row(before=upload(logger_csv(date(2024, 1, 8)))),
    "upload-tonnes": Row(before=upload(logger_csv(date(2024, 1, 8))), stays=True),
    "upload-set-aside": Row(),
    "question-settle": Row({"answer": "good", **WHY}),
    "delivery-withdraw": Row(WHY, lambda site: first(Delivery, site), site="plain"),
    "delivery-let-replace": Row(WHY, kept_conflict, site="plain"),
    "mapping-remove": Row(WHY),
    "logger-add": Row(lambda site: {"name": ODD, "channels": site.channel("ch4").pk}, stays=True),
    "logger-edit": Row({"name": ODD}),
    "logger-revoke": Row(WHY),
    "substitution-add": Row(exclusion),
    "substitution-try": Row(exclusion, stays=True),
    "substitution-approve": Row(with_paper(), lambda site: first(Substitution, site)),
    "substitution-reject": Row(WHY),
    "substitution-withdraw": Row(WHY),
    "outage-add": Row(SETTLED, lost_readings, site="plain"),
    "outage-offer": Row(OUTAGE, lost_readings, site="plain", stays=True),
    "outage-approve": Row(before=settled_outage, site="plain"),
    "outage-reject": Row(WHY, settled_outage, site="plain"),
    "outage-withdraw": Row(WHY, settled_outage, site="plain"),
    # Periods and reports
    "period-add": Row({"first_day": "2024-01-08", "last_day": "2024-01-31"}),
    "period-edit": Row({"last_day": "2024-01-03"}, lambda site: site.period(), site="plain"),
    "period-remove": Row(WHY, lambda site: site.period(), site="plain"),
    "period-calculate": Row(before=lambda site: site.period(), site="plain"),
    "period-export": Row({"kind": "xlsx"}),
    "elsewhere-add": Row(
        with_paper(first_day="2024-01-01", last_day="2024-01-02", reference=ODD), site="plain"
    ),
    "elsewhere-remove": Row(
        WHY, lambda site: site.reported_elsewhere(date(2024, 1, 1), date(2024, 1, 2)), site="plain"
    ),
    "checks": Row(lambda site: {"checks": site.check_key, "reason": ODD}),
    "waiver-add": Row(an_approval, site="lng"),
    "waiver-remove": Row(WHY),
    "materiality": Row({"scheme": "fixed", "fixed_percent": 2}),
    "report-start": Row(lambda site: {"period": site.period().pk}, site="plain"),
    "report-text": Row({"purpose": ODD}, draft, site="plain"),
    "report-discard": Row(WHY, draft, site="plain"),
    "report-forgo": Row(WHY, draft, site="plain"),
    "report-reclaim": Row(before=forgone_draft, site="plain"),
    "report-submit": Row(SIGNED, draft, site="plain"),
    "report-return": Row(WHY, by="project_manager"),
    "report-approve": Row(SIGNED, signed(1), site="plain"),
    "report-sample": Row({"ticked_1": "on", "found_2": "12,5", "note_2": ODD}),
    "report-verify": Row(SIGNED, signed(2), site="plain"),
    "report-restate": Row(WHY, signed(3), site="plain"),
    "report-export": Row({"kind": "xlsx"}),
    "finding-add": Row(
        lambda site: {
            "period": first(Report, site).period_id,
            "kind": "CAR",
            "title": ODD,
            "text": ODD,
            "subject_kind": "figure",
            "subject": "ER",
        }
    ),
    "finding": Row({"text": ODD}, by="plant_manager"),
    "check-pdf": Row(with_paper("file"), stays=True),
    "routine-add": Row({"kind": "week", "day": "2024-01-10"}),
    "routine-issue": Row({"remarks": ODD}),
    "routine-review": Row({"outcome": "accept"}, issued_routine_report),
}
