"""Which meter may take another's place, and under which tag."""

from datetime import UTC, date, datetime

import pytest

from calculations.services.runs import is_stale
from monitoring.models.meters import Installation, Meter
from monitoring.readers import Options
from monitoring.services.calibration_import import import_calibrations
from monitoring.services.calibrations import record_calibration
from monitoring.services.meters import add_meter, change_meter, install_meter, swap_meter
from projects.errors import Refusal
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.files import store_file
from tests.fixtures.site import DAY_T

AT = datetime(2024, 1, 3, tzinfo=UTC)


def new_meter(site, tag="new", **values):
    return add_meter(
        COMMAND_LINE, site.project, tag=tag, max_error=2, calibration_months=12, **values
    )


@pytest.fixture
def heat_meter(site):
    """Its installation."""
    boiler = save_asset(COMMAND_LINE, site.project, {"key": "boiler", "kind": "boiler"})
    heat = site.add_channel("heat", asset=boiler, input="heat", unit="MWh", reading="amount")
    return install_meter(COMMAND_LINE, new_meter(site, "QT-1"), heat)


def test_a_thermometer_does_not_replace_a_heat_meter(site, heat_meter):
    by_its_past = new_meter(site, "TT-3")
    install_meter(COMMAND_LINE, by_its_past, site.channel("flame"), end=AT)
    by_its_unit = new_meter(site, "TT-1", unit="degC")
    for meter in (by_its_unit, new_meter(site, "TT-2", type="Thermometer"), by_its_past):
        swap = {"meter": meter.pk, "at": "2024-01-03 00:00"}
        refused = site.api("administrator", "post", f"installations/{heat_meter.pk}/swap", swap)
        assert "Choose a meter of that kind" in refused.json()["meter"][0]
    assert Installation.objects.get(pk=heat_meter.pk).end is None


@pytest.mark.parametrize("unit", ["GJ", "kW", ""])
def test_a_heat_meter_may_state_an_amount_a_rate_or_no_unit(site, heat_meter, unit):
    assert swap_meter(COMMAND_LINE, heat_meter, new_meter(site, unit=unit), AT).start == AT


def test_a_meter_in_use_elsewhere_is_refused_until_its_time_there_ends(site):
    other = site.add_channel(
        "hand", input="normal_flow", unit="Nm3/h", reading="rate", journal=True, hand_interval="1 h"
    )
    meter, outgoing = new_meter(site, unit="m3/h"), site.meter.installations.get()
    ends = datetime(2024, 1, 4, tzinfo=UTC)
    install_meter(COMMAND_LINE, meter, other, end=ends)
    with pytest.raises(Refusal, match="is in use on Gas flow, by hand"):
        swap_meter(COMMAND_LINE, outgoing, meter, AT)
    assert swap_meter(COMMAND_LINE, outgoing, meter, ends).meter == meter


def test_an_instrument_with_two_channels_is_swapped_on_each_in_turn(site):
    install_meter(COMMAND_LINE, site.meter, site.channel("flame"))
    meter = new_meter(site)
    for outgoing in site.meter.installations.all():
        swap_meter(COMMAND_LINE, outgoing, meter, AT)
    assert meter.installations.count() == 2


@pytest.mark.parametrize("named_at", ["adding", "swapping"])
def test_a_replacement_keeps_the_tag_and_has_calibrations_of_its_own(site, named_at):
    verified = site.report(signatures=3)
    meter = new_meter(site, "FT-1" if named_at == "adding" else "spare", serial_number="B-2")
    swap = {"meter": meter.pk, "at": "2024-01-04 00:00", "keep_tag": named_at == "swapping"}
    site.api(
        "administrator", "post", f"installations/{site.meter.installations.get().pk}/swap", swap
    )
    record_calibration(COMMAND_LINE, meter, date(2024, 1, 7), 0)

    assert [(each.tag, each.label) for each in Meter.objects.all()] == [
        ("FT-1", "FT-1"),
        ("FT-1", "FT-1 (2)"),
    ]
    assert site.reductions_t() == pytest.approx(DAY_T * (3 + 3 * 0.98))
    assert not is_stale(verified.submission.run)


def test_a_tag_is_shared_only_by_another_instrument_in_the_same_place(site):
    change_meter(COMMAND_LINE, site.meter, {"serial_number": "A-1"})
    for serial_number in ("", "a-1"):
        with pytest.raises(Refusal, match="Another meter has this tag"):
            new_meter(site, "FT-1", serial_number=serial_number)
    meter = new_meter(site, "FT-1", serial_number="B-2")
    with pytest.raises(Refusal, match="has this tag and serves flare gas flow"):
        install_meter(COMMAND_LINE, meter, site.channel("flame"))


def test_a_sheet_of_calibrations_must_say_which_meter_of_a_tag_it_means(site):
    def bring(tag):
        text = f"Tag;Date;Error %\nFT-1;2023-06-01;0\n{tag};2024-01-02;0.5\n"
        file = store_file(COMMAND_LINE, site.project, "records.csv", text.encode())
        return import_calibrations(COMMAND_LINE, file, Options())

    meter = new_meter(site, "FT-1", serial_number="B-2")
    with pytest.raises(Refusal, match=r"line 3: .* FT-1 \(1\), FT-1 \(2\)"):
        bring("FT-1")
    assert [record.meter for record in bring("FT-1 (2)")] == [meter]
