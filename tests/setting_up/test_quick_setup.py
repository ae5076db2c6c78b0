"""From a new project to a report, through the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.models.runs import Run
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from projects.models import Asset, Membership, ParameterValue, Project
from reports.models.reports import Report
from reports.models.signatures import Step
from reports.services.obstacles import obstacles_to
from tests.fixtures.new_plant import CERTIFICATES, DAY_T, HEADER, METERS, logger_file
from tests.fixtures.people import api_for, client_for, make_user

DETAILS = {"name": "New", "time_zone": "UTC", "first_day": "2024-01-01", "last_day": "2030-12-31"}
VALUES = {"EF_ELEC": 0.9, "CEF_ELEC": 0.9, "PC_NMHC": 0.5}


class Founder:
    def __init__(self, run_jobs):
        self.user, self.run_jobs = make_user("founder"), run_jobs
        self.api = api_for(self.user)

    def create(self, template="", **details):
        route = "new-project/from-template" if template else "projects"
        start = {"template": template} if template else {"methodology_key": "acm0008-ji0077"}
        answer = self.api.post(f"/api/v1/{route}/", DETAILS | start | details)
        assert answer.status_code == 201, answer.json()
        self.project = Project.objects.get(slug=answer.json()["slug"])

    def get(self, route):
        return self.api.get(f"/api/v1/projects/new/{route}/").json()

    def post(self, route, body=None):
        answer = self.api.post(f"/api/v1/projects/new/{route}/", body, format="multipart")
        assert [job.error for job in self.run_jobs() if job.error] == []
        return answer

    def drop(self, content):
        (upload,) = self.post("uploads", {"file": SimpleUploadedFile("log.csv", content)}).json()
        return f"uploads/{upload['id']}"

    def asked(self, step):
        return next(each["asks"] for each in self.get("set-up") if each["step"] == step)

    def parameters(self, **values):
        typed = {}
        for name in self.asked("set-up-result"):
            symbol, part = name.split(".")[0], name.split(".")[-1]
            given = {"value": (VALUES | values).get(symbol), "source": "PDD"}
            if symbol in VALUES and part in (*given, "first_day"):
                typed[name] = given.get(part, "2023-12-01")
        return typed


@pytest.fixture
def founder(run_jobs):
    return Founder(run_jobs)


@pytest.mark.parametrize("template", ["", "flare-and-engine"])
def test_a_file_gives_the_plant_and_its_first_result(founder, template):
    founder.create(template)
    assert set(Membership.objects.get().roles) == {"operator", "administrator", "project_manager"}
    assert founder.post(f"{founder.drop(logger_file())}/set-up").status_code == 202
    assert (Asset.objects.count(), Channel.objects.count()) == (2, 5)
    assert founder.post("set-up/result", founder.parameters()).status_code == 202
    assert Run.objects.get().reductions_t == pytest.approx(2 * DAY_T, rel=1e-9)
    # The mapping is saved, so the next file needs no choices.
    founder.post(f"{founder.drop(logger_file(days=3))}/start-import")
    assert Delivery.objects.first().new == 96 * 5


def test_three_more_steps_leave_nothing_in_the_way_of_submitting(founder):
    founder.create(first_day="2023-12-15")
    founder.post(f"{founder.drop(logger_file())}/set-up")
    assert "first period" in founder.post("set-up/records").json()["detail"]
    given = founder.parameters().items()  # with no analysis, there is a warning to explain
    founder.post("set-up/result", {name: value for name, value in given if "NMHC" not in name})
    sheet = SimpleUploadedFile(
        "meters.csv", METERS.replace("flare_1_flame_temperature", "").encode()
    )
    papers = [SimpleUploadedFile(name, name.encode()) for name in CERTIFICATES]
    founder.post("meters/import-file", {"file": sheet, "certificates": papers})
    records = {
        "other_source.flare_1_flame_temperature": "The flare's own controller",
        "limit.cogeneration_1_power": 1000,
        "elsewhere": "Report 0",
        "plant_manager": "founder",
    }
    assert set(founder.asked("set-up-records")) == {*records, "elsewhere.evidence", "verifier"}
    refused = founder.post("set-up/records", records | {"verifier": "founder"}).json()
    assert "Attach" in refused["elsewhere"][0] and "no other role" in refused["verifier"][0]
    assert not Channel.objects.exclude(plausible_high=None).exists()

    founder.post("set-up/records", records | {"elsewhere.evidence": SimpleUploadedFile("0", b"0")})
    reasons = dict.fromkeys(founder.asked("set-up-report").keys() - {"fingerprint"}, "Known")
    assert reasons
    assert founder.post("set-up/report", reasons).status_code == 200
    assert obstacles_to(Step.SUBMIT, Report.objects.get(), Run.objects.first()) == []
    assert all(step["is_done"] for step in founder.get("set-up"))


def test_a_unit_is_never_guessed(founder):
    founder.create()
    upload = founder.drop(logger_file(header=HEADER.replace("Flare flow [Nm3/h]", "Flare flow")))
    assert founder.get(f"{upload}/guesses")[1]["unit"] is None
    assert "Give a unit" in founder.post(f"{upload}/set-up").json()["unit_1"][0]
    assert not Asset.objects.exists()


def test_a_unit_that_contradicts_the_file_is_questioned_before_the_import(founder):
    founder.create()
    upload = founder.drop(logger_file(header=HEADER.replace("Flare flow [Nm3", "Flare flow [m3")))
    answer = founder.post(f"{upload}/set-up", {"input_1": "normal_flow", "unit_1": "Nm3/h"})
    assert answer.status_code == 200 and not Delivery.objects.exists()
    assert "m3/h" in str(founder.post(f"{upload}/start-import").json())


def test_two_columns_for_one_thing_create_nothing(founder):
    founder.create()
    answer = founder.post(f"{founder.drop(logger_file())}/set-up", {"asset_3": "new:flare:1"})
    assert "measures the same" in answer.json()["input_3"][0]
    assert not Asset.objects.exists() and not Channel.objects.exists()


def test_a_slipped_parameter_is_questioned_and_nothing_is_saved(founder):
    founder.create("flare-and-engine")
    founder.post(f"{founder.drop(logger_file())}/set-up")
    answer = founder.post("set-up/result", founder.parameters(EF_ELEC=900))
    assert [name for name in answer.json() if name.startswith("EF_ELEC")]
    assert not ParameterValue.objects.exists()


def test_the_records_take_absent_sources_and_eligibility_with_one_document(founder):
    founder.create("lng")
    typed = {"first_day": "2024-01-01", "last_day": "2024-01-31"}
    values = {"EF_EL": 0.85, "TDL": 6.5, "Q_COG_BL": 3e8, "coal_BL": 1.3e6, "coke_BL": 9.6e5}
    values |= {"cog_generated_BL": 5.1e8, "co_products_BL": 52000}
    for name in founder.asked("set-up-result").keys() - typed.keys():
        symbol, part = name.split(".")[0], name.split(".")[-1].rstrip("_123")
        given = {"value": values.get(symbol), "first_year": 2021, "source": "Records"}
        typed |= {name: given[part]} if part in given else {}
    assert founder.post("set-up/result", typed).status_code == 202
    page = client_for(founder.user).get(founder.project.url("set-up-records"))
    form = page.context["form"]
    typed = {"evidence": SimpleUploadedFile("pdd.pdf", b"PDD")}
    for name, field in form.fields.items():
        if name.endswith(".proof"):
            typed[name] = field.choices[1][0]
        elif name.startswith(("absent.", "point.")) and not name.endswith(".evidence"):
            typed[name] = "See the design document."
    assert {name.split(".")[0] for name in typed} == {"evidence", "absent", "point"}
    assert founder.post("set-up/records", typed).status_code == 202
    assert not [name for name in founder.asked("set-up-records") if name in typed]
