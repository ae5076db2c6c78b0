"""A channel's readings earn once in an instance."""

import numpy as np
import pytest

from monitoring.readings import Readings
from monitoring.services.meters import change_meter
from projects.errors import Refusal
from projects.models import Membership
from projects.services.access import COMMAND_LINE
from projects.services.change import changing
from reports.services.double_claims import are_same_varying_readings
from reports.services.drafts import set_forgone
from reports.services.review import APPROVE, SUBMIT, return_report
from tests.fixtures import site as flare
from tests.fixtures.site import FlareSite
from tests.reports.test_review import obstacles


@pytest.fixture
def other_site(db, tmp_path):
    def make(**options):
        return FlareSite(tmp_path / "other", slug="other", name="Second shaft", **options)

    return make


def number(site, maker, serial_number):
    change_meter(COMMAND_LINE, site.meter, {"maker": maker, "serial_number": serial_number})


def test_the_same_file_earns_once_and_only_members_learn_where(site, other_site):
    first = site.report(1, 2, signatures=1)
    other = other_site()
    second = other.report(2, 3)
    with pytest.raises(Refusal, match="readings of flow are already claimed by Flare site"):
        other.sign(second, SUBMIT)

    with changing(COMMAND_LINE, site.project) as change:
        member = Membership.objects.get(project=site.project, user=site.team.plant_manager)
        change.remove(member, "Left")
    for answer in (
        other.open("plant_manager", "report", second.pk),
        other.api("plant_manager", "get", f"reports/{second.pk}/standing"),
    ):
        assert "claimed by another project" in answer.text
        assert "Flare site" not in answer.text
        assert first.get_absolute_url() not in answer.text

    return_report(site.team.project_manager, first, "It is the other shaft's file")
    assert not obstacles(second)


@pytest.mark.parametrize(
    ("old", "new"),
    [('"UTC"', '"Asia/Almaty"'), ('"15 min"', '"15 min", stamps = "end"'), ("Nm3/h", "Nm3/d")],
)
def test_the_same_file_is_known_however_it_is_read(site, other_site, monkeypatch, old, new):
    site.report(signatures=3)
    monkeypatch.setattr(flare, "FLARE", flare.FLARE.replace(old, new))
    assert obstacles(other_site().report()) == {"claimed_twice"}


def test_other_days_and_forgone_claims_are_no_double_claim(site, other_site):
    site.report(1, 2, signatures=3)
    other = other_site()
    assert not obstacles(set_forgone(COMMAND_LINE, other.report(1, 2), "The first shaft has it"))
    assert not obstacles(other.report(3, 4))


def test_the_same_meter_earns_once_even_if_it_is_numbered_after_submitting(site, other_site):
    number(site, "Acme", "SN-100")
    site.report(signatures=3)
    other = other_site(flow=900)
    second = other.report(signatures=1)

    for maker, serial_number in (("Acme", "SN-101"), ("Apex", "SN-100")):
        number(other, maker, serial_number)
        assert not obstacles(second)
    number(other, "ACME ", "sn 100")
    with pytest.raises(Refusal, match="same meter as FT-1"):
        other.sign(second, APPROVE)


def series(values):
    start_ms = np.arange(len(values)) * 1000
    return Readings(start_ms, start_ms + 1000, np.array(values, float), start_ms * 0)


VARYING = list(range(100, 300))


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ([200.5, 217.7, 156.2], [200.5, 217.7, 156.2], True),
        (VARYING[:10], [*VARYING[:5], 1, *VARYING[6:10]], True),
        (VARYING, [*VARYING[:48], *[7] * 152], True),
        (VARYING, [*VARYING[:47], *[7] * 153], False),
        ([1000] * 200, [1000] * 200, False),
        ([0] * 100 + [1000] * 100, [0] * 100 + [1000] * 100, False),
        ([0] * 190 + VARYING[:10], [0] * 190 + VARYING[10:20], False),
    ],
    ids=["short", "edited", "48 in a row", "47", "set point", "on and off", "both idle"],
)
def test_which_readings_count_as_the_same(one, other, same):
    assert are_same_varying_readings(series(one), series(other)) is same
