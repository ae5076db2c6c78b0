import html
import re

import numpy as np
import pytest

from calculations.engine.calculation import calculate
from calculations.engine.tracing import trace
from tests.engine.cases import CASES, load_case


def plain(mathml):
    return html.unescape(re.sub("<[^>]+>", "", mathml)).replace("\xa0", " ")


def test_a_figure_leads_down_to_its_reading_and_its_parameters_source():
    calculation = calculate(*load_case("mine-flare-bands")[:2])
    assert plain(trace(calculation, "ER").formula) == "ER=BE−PE"
    methane = trace(calculation, "MM[flare]", "row-0")
    assert plain(methane.worked) == "MMflare=250 Nm³×40 %×0.717 kg/Nm³=0.0717 t CH₄"
    assert trace(calculation, "normal_flow[flare]", "row-0").readings.values.tolist() == [1000]
    assert "P12" in trace(calculation, "rho_CH4[flare]").entries[0].source


def test_a_trace_shows_a_calibrations_span_factor_and_tonnes():
    calculation = calculate(*load_case("mine-late-calibration")[:2])
    (correction,) = trace(calculation, "flow[flare]", "2012-02-28").corrections
    assert (correction.meter, correction.factor, correction.tonnes > 0) == (
        "M-flare_Q",
        0.985,
        True,
    )
    assert {step.origin for step in trace(calculation, "flow[flare]", "2012-02-28").steps} <= {
        "corrected",
        "missing",
    }
    assert not trace(calculation, "flow[flare]", "2012-02-25").corrections


@pytest.mark.parametrize("name", CASES)
def test_every_symbol_can_be_traced_and_its_steps_add_up(name):
    calculation = calculate(*load_case(name)[:2])
    plan = calculation.evaluation.plan
    for ref in plan.model.used:
        found = trace(calculation, plan.result_name(ref) + f"@{ref.slot}")
        while found.steps:
            if plan.kind(ref) == "amount" and isinstance(found.subject.value, float):
                parts = [step.value for step in found.steps if not isinstance(step.value, str)]
                assert np.nansum(parts) == pytest.approx(np.nan_to_num(found.subject.value))

            found = trace(calculation, found.subject.figure, found.steps[-1].stretch.key)
        assert found.ref == ref
