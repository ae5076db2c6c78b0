"""A report needs an upper limit on every channel that earns credit."""

from monitoring.models.channels import Channel
from monitoring.services.channels import save_channel
from monitoring.services.meters import change_meter
from projects.services.access import COMMAND_LINE
from reports.models.signatures import Step
from reports.services.obstacles import obstacles_to
from tests.fixtures.site import FlareSite, flare_folder


def obstacles(site, report):
    return {
        each.code: each.text for each in obstacles_to(Step.SUBMIT, report, site.calculate(report))
    }


def drop_limits(site):
    for channel in Channel.objects.filter(project=site.project):
        save_channel(COMMAND_LINE, site.project, {"plausible_high": None}, channel)


def test_each_channel_that_earns_credit_needs_a_limit_of_its_own_or_a_meters_range(site):
    report = site.report()
    assert obstacles(site, report) == {}
    drop_limits(site)
    assert obstacles(site, report)["upper_limit_missing"].endswith(
        ": Methane share and flare gas flow."
    )
    range_of_meter = {"range_low": 0, "range_high": 2000, "unit": "Nm3/h"}
    change_meter(COMMAND_LINE, site.meter, range_of_meter, reason="From its data sheet")
    assert obstacles(site, report)["upper_limit_missing"].endswith(": Methane share.")


def test_version_1_asks_for_none(db, tmp_path, monkeypatch):
    def on_version_1(folder):
        description = flare_folder(folder) / "project.toml"
        description.write_text('methodology_version = "1"\n' + description.read_text())
        return folder

    monkeypatch.setattr("tests.fixtures.site.flare_folder", on_version_1)
    site = FlareSite(tmp_path)
    drop_limits(site)
    assert obstacles(site, site.report()) == {}
