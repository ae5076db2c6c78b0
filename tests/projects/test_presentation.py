import html
import json
import re
from datetime import UTC, date, datetime

import numpy as np
import pytest
from django.template import Context, Template
from django.utils import timezone
from django.utils.html import strip_tags

from projects import charts


def render(source, **context):
    return Template(source).render(Context(context))


@pytest.mark.parametrize(
    ("expression", "value", "shown"),
    [
        ("number", 1234567.89, "1,234,568"),
        ("number", 2461.73, "2,461.7"),
        ("number", 0.0007168, "0.0007168"),
        ("number", 1000, "1,000"),
        ("number", 0, "0"),
        ("number", None, "–"),
        ("number", float("nan"), "–"),
        ("number", "NE", "NE"),
        ("number:1", -1250, "−1,250.0"),
        ("number:1", -0.01, "0.0"),
        ("exact", 0.1 + 0.2, "0.3"),
        ("exact", 439534.125, "439,534.125"),
        ("quantity:'t CO2e'", 12.5, "12.5 t CO₂e"),
        ("quantity:'Nm3/h'", None, "–"),
        ("unit", "Nm3/h", "Nm³/h"),
        (
            "moment:'Europe/Berlin'",
            datetime(2023, 10, 29, 0, 30, tzinfo=UTC),
            "29 Oct 2023, 02:30 CEST",
        ),
        (
            "moment:'Europe/Berlin'",
            datetime(2023, 10, 29, 1, 30, tzinfo=UTC),
            "29 Oct 2023, 02:30 CET",
        ),
        ("moment:'Asia/Dubai'", datetime(2023, 1, 1, tzinfo=UTC), "1 Jan 2023, 04:00 UTC+04"),
        ("day_span:last", date(2012, 1, 1), "1 Jan – 30 Jun 2012"),
        ("day_span:last", None, "until 30 Jun 2012"),
    ],
)
def test_values_as_shown(expression, value, shown):
    text = render("{{ value|" + expression + " }}", value=value, last=date(2012, 6, 30))
    assert strip_tags(text) == shown


def test_a_symbol_has_subscripts_and_a_users_key_stays_text():
    assert "PC<sub>CH₄,&lt;b&gt;a_1</sub>" in render("{{ s|symbol }}", s="PC_CH4[<b>a_1]")


def test_a_chart_holds_gaps_local_times_and_escaped_labels():
    times = [datetime(2012, 1, 1, hour, tzinfo=UTC) for hour in (0, 1)]
    figure = charts.figure(charts.line("<a>%{y}", times, np.array([1.5, np.nan])))
    with timezone.override("Europe/Kyiv"):
        markup = render("{% chart figure %}", figure=figure)
    (trace,) = json.loads(html.unescape(re.search('data-chart="(.*?)"', markup)[1]))["data"]
    assert trace["x"] == ["2012-01-01 02:00:00", "2012-01-01 03:00:00"]
    assert trace["y"] == [1.5, None]
    assert trace["name"] == "&lt;a&gt;&#37;{y}"
