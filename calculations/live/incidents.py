"""What is going wrong at the plant, with the tonnes an hour that it puts at stake."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import numpy as np
from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.checks.balances import balance_checks
from calculations.engine.checks.declared import declared_checks, waived
from calculations.engine.checks.echoes import without_echoes
from calculations.engine.checks.stakes import Stakes
from calculations.engine.checks.standstills import standstill_checks
from calculations.engine.formulas.findings import findings_of
from calculations.engine.grid import local_time
from calculations.engine.losses import GapEstimate
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, make_check
from calculations.live.silence import Feed, Pulse
from calculations.live.state import SILENT, Incident
from projects.messages import message_template
from projects.methodologies import Methodology, declarations

_SILENT_SINCE = message_template(
    "live.silent_since", "The last usable readings of {channels} end on {day} at {time}."
)
_NEVER_READ = message_template("live.never_read", "No readings of {channels} have ever come.")
_CHECK_SENSOR = message_template(
    "live.check_sensor", "Check the sensors, the logger and its connection."
)
_BRING_IN = message_template("live.bring_in", "Upload the latest file, or enter the readings.")


def check_incidents(outcome: Outcome) -> list[Incident]:
    """Return the methodology's checks and balances that a few days' readings can decide."""
    plant = outcome.plant
    rules = [
        each for each in plant.plan.model.checks if _can_judge_days(each.check, plant.methodology)
    ]
    findings = findings_of(outcome.evaluation, rules)
    checks = [
        *filter(
            None, (_on_few_days(check, plant.methodology) for check in balance_checks(outcome))
        ),
        *standstill_checks(outcome),
        *declared_checks(plant, findings),
    ]
    losses = {finding.code for finding in findings if finding.loss}
    found = (
        _incident(outcome, waived(plant, check), check.code in losses)
        for check in without_echoes(plant, checks)
    )
    return [incident for incident in found if incident]


def _can_judge_days(rule: declarations.Check, methodology: Methodology) -> bool:
    """An asset's monthly ratio, such as its efficiency, holds for a few days as well."""
    if rule.severity == "refusal":
        return False
    equation = methodology.equations.get(rule.symbol)
    is_ratio = bool(rule.assets and equation and equation.kind == "ratio")
    return rule.per == "interval" or (rule.per == "month" and is_ratio)


def _on_few_days(check: Check, methodology: Methodology) -> Check | None:
    """A few days cannot show that a month falls short, nor block for a month's excess."""
    key, side = json.loads(check.topic)
    if side == "gap":  # it is judged by the highest value of the whole period
        return None
    if methodology.balances[key].per == "day":
        return check
    return replace(check, severity="warning") if side == "high" else None


def _incident(outcome: Outcome, check: Check, is_loss: bool) -> Incident | None:
    read = outcome.plant.period
    for key in check.channels:
        if len(track := outcome.final.tracks[key]):
            read = spans.intersection(read, track.covered)
    when = spans.intersection(spans.from_tuples(check.spans), read)
    if not len(when):
        return None
    if check.tonnes is None and not outcome.plant.plan.missing_parameters:
        as_warning = replace(check, severity="warning")  # or the whole claim would be at stake
        tonnes = Stakes(outcome, GapEstimate(outcome)).added_to(as_warning).tonnes
        check = replace(check, tonnes=tonnes, tonnes_estimated=True)
    if outcome.plant.plan.missing_parameters and not check.tonnes:
        check = replace(check, tonnes=None)
    return Incident(
        check=replace(check, events=()),
        spans=spans.as_tuples(when),
        is_ongoing=bool(when[-1, 1] >= read[-1, 1]),
        tonnes_per_hour=_latest_rate(check, when),
        is_loss=is_loss,
    )


def _latest_rate(check: Check, when: spans.Spans) -> float | None:
    """Return the tonnes an hour of the latest stretch, or of all if it has none of its own."""
    tonnes = check.tonnes
    if tonnes is not None and check.events and "tonnes" in check.events[-1].sizes:
        last = check.events[-1]
        if len(own := spans.intersection(when, spans.between(last.start_ms, last.end_ms))):
            tonnes, when = last.sizes["tonnes"], own
    return tonnes / spans.hours(when) if tonnes is not None and np.isfinite(tonnes) else None


def silence_incidents(
    outcome: Outcome,
    silent: Mapping[str, Pulse],
    usual_t_per_h: Mapping[str, float | None],
    now_ms: int,
) -> Iterator[Incident]:
    """Yield one for each source. `usual_t_per_h` is by asset key, with "" for the site."""
    by_source: dict[tuple[Feed | None, bool], list[str]] = defaultdict(list)
    for key, pulse in silent.items():
        if pulse.is_expected or pulse.read_ms is not None:
            by_source[pulse.feed, pulse.is_expected].append(key)
    plant = outcome.plant
    for (feed, is_expected), keys in by_source.items():
        ends = [end for key in keys if (end := silent[key].usable_ms) is not None]
        channels = wording.channel_names(keys)
        what = _NEVER_READ(channels=channels)
        if ends:
            last = local_time(max(ends), plant.time_zone)
            what = _SILENT_SINCE(channels=channels, day=last.date(), time=f"{last:%H:%M %Z}")
        when = ((min(max(ends, default=plant.grid.span_ms[0]), now_ms - 1), now_ms),)
        is_whole_logger = feed is not None and feed.channels.isdisjoint(plant.counted.keys() - keys)
        yield Incident(
            check=make_check(
                SILENT,
                "warning",
                what,
                advice=_CHECK_SENSOR() if is_expected else _BRING_IN(),
                channels=tuple(keys),
                asset=plant.sole_asset(keys),
                spans=when,
            ),
            spans=when,
            is_ongoing=True,
            tonnes_per_hour=_rate_resting_on(outcome, keys, usual_t_per_h),
            is_loss=is_expected,
            is_urgent=is_expected,
            once_key=feed.once_key if feed and is_whole_logger else "",
        )


def _rate_resting_on(
    outcome: Outcome, keys: Collection[str], usual_t_per_h: Mapping[str, float | None]
) -> float | None:
    """A gap that blocks, or one in a channel of the site, puts all of the site's at stake."""
    uses = [outcome.plant.counted[key] for key in keys]
    assets = {asset for use in uses for asset in use.assets}
    blocks = bool(outcome.plant.methodology.claim) and any(u.input.gap == "blocks" for u in uses)
    if blocks or not all(use.assets for use in uses):
        assets = {""}
    rates = [rate for asset in assets if (rate := usual_t_per_h.get(asset)) is not None]
    return max(0.0, sum(rates)) if rates else None
