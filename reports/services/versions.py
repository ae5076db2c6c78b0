"""What differs between two versions of a report, and how many tonnes each cause moved."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import msgspec
from django_stubs_ext import StrOrPromise

from calculations.engine import inputs
from calculations.engine.attribution import attribute
from calculations.engine.calculation import outcome_of
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import CAUSES, part_hashes, rule_of
from calculations.engine.scope import Scope
from calculations.engine.wording import stretch
from calculations.models.runs import Run
from calculations.services.differences import ENGINE, causes_between, differing_inputs
from calculations.services.pinning import pin
from calculations.services.reopening import reopen
from calculations.services.runs import CAUSE_LABELS
from monitoring.instants import from_ms
from monitoring.models.substitutions import SubstitutionRule
from monitoring.precedence import compare
from monitoring.readings import Readings
from projects import formatting
from projects.errors import Refusal
from projects.methodologies import Methodology
from projects.notation import unit_text
from projects.services.versions import VersionName, project_under
from reports.models.reports import Submission
from reports.narratives import SECTIONS


class Cause(NamedTuple):
    label: StrOrPromise
    details: list[str]
    tonnes: float


class Changes(NamedTuple):
    causes: list[Cause]
    total_t: float | None  # none in an inventory
    texts: list[StrOrPromise]


def causes_of_change(old_run: Run, new_run: Run) -> dict[str, Any]:
    """Worked out once, when the version is submitted."""
    old, new = reopen(old_run), reopen(new_run)
    changed = causes_between(old_run, new_run)
    by_version_t = 0.0
    if "methodology" in changed and (bridge := _under_old_version(old_run, new_run)):
        # A version may read other inputs. They are its effect, and no change of their own.
        new, bridge_t = bridge
        by_version_t = (new_run.reductions_t or 0.0) - bridge_t
        hashes = part_hashes(new, rule_of(old_run.part_hashes))
        own = differing_inputs(old_run, hashes, new.inputs.methodology_text)
        changed = [*own, *(cause for cause in changed if cause in ("methodology", ENGINE))]
    moved = _moved_by_inputs(old, new, engine_changed=ENGINE in changed)
    moved["methodology"] += by_version_t
    whole_t = (new_run.reductions_t or 0.0) - (old_run.reductions_t or 0.0)
    moved[ENGINE] = whole_t - sum(moved.values())
    details = {
        ENGINE: [f"Version {old_run.engine_version} → {new_run.engine_version}"],
        "methodology": _methodology(old_run.methodology, new_run.methodology),
        "readings": _readings(old.readings, new.readings),
        **{
            cause: _differences(*(list(lines(each.inputs)) for each in (old, new)))
            for cause, lines in _LINES.items()
        },
    }
    return {cause: {"tonnes": moved[cause], "details": details[cause]} for cause in changed}


def _under_old_version(old_run: Run, new_run: Run) -> tuple[Scope, float] | None:
    """Return today's inputs under the old run's version, and their reductions.

    Return None if both runs follow one file, or the old version cannot calculate these inputs.
    """
    try:
        name = VersionName.of(old_run.methodology)
        if name == VersionName.of(new_run.methodology):
            return None
        period = new_run.period
        scope = pin(project_under(new_run.project, name), period.first_day, period.last_day).scope
        return scope, outcome_of(scope).reductions_t
    except (CalculationError, Refusal):
        return None


def _moved_by_inputs(old: Scope, new: Scope, engine_changed: bool) -> dict[str, float]:
    """Today's engine calculates both sides. If it refuses the old one, it is the whole cause."""
    try:
        return attribute(old, new)
    except CalculationError as error:
        if engine_changed:
            return dict.fromkeys(CAUSES, 0.0)
        raise Refusal(error) from error


def _methodology(old: Methodology, new: Methodology) -> list[str]:
    if old.key != new.key:
        return [f"{old.key} {old.version} → {new.key} {new.version}"]
    return [f"Version {old.version} → {new.version}"]


def describe_changes(version: Submission) -> Changes | None:
    if not (previous := version.previous):
        return None
    causes = [
        Cause(CAUSE_LABELS[key], **version.causes[key])
        for key in CAUSE_LABELS
        if key in version.causes
    ]
    before, after = previous.run.reductions_t, version.run.reductions_t
    texts = [
        s.title
        for key, s in SECTIONS.items()
        if previous.narratives.get(key) != version.narratives.get(key)
    ]
    return Changes(causes, None if before is None or after is None else after - before, texts)


def _readings(old: Mapping[str, Readings], new: Mapping[str, Readings]) -> list[str]:
    lines = []
    for key in sorted(old.keys() | new.keys()):
        before, after = (each.get(key, Readings.empty()) for each in (old, new))
        forward, back = compare(after, before), compare(before, after)
        counts = {
            "added": forward.new.sum(),
            "changed": forward.conflicting.sum(),
            "removed": back.new.sum(),
        }
        if found := [f"{count:,} {verb}" for verb, count in counts.items() if count]:
            lines.append(f"{key}: {', '.join(found)}")
    return lines


def _differences(old: list[str], new: list[str]) -> list[str]:
    return [f"Was: {line}" for line in old if line not in new] + [
        f"Now: {line}" for line in new if line not in old
    ]


def _terms(pinned: inputs.Pinned, *leaving_out: str) -> str:
    given = msgspec.to_builtins(pinned)
    return ", ".join(f"{k.replace('_', ' ')} {v}" for k, v in given.items() if k not in leaving_out)


def _setup(pinned: inputs.Inputs) -> Iterator[str]:
    yield from (f"option {key} = {value}" for key, value in pinned.options.items())
    yield from (f"asset {each.key}: {_terms(each, 'key', 'name')}" for each in pinned.assets)
    yield from (
        f"channel {each.key}: {_terms(each, 'key', 'installations')}" for each in pinned.channels
    )
    yield from (f"approval for {each.code}" for each in pinned.waivers)
    yield f"balance brought forward {pinned.carried_balance_t:,.2f} t"


def _parameters(pinned: inputs.Inputs) -> Iterator[str]:
    for each in pinned.parameters:
        value = ", ".join(map(formatting.exact, each.by_year.values())) or formatting.exact(
            each.value
        )
        name = " ".join(filter(None, (each.symbol, each.asset, each.pollutant)))
        days = formatting.day_span(each.days.first, each.days.last)
        yield f"{name} = {value} {unit_text(each.unit)}, {days} ({each.source})"


def _calibrations(pinned: inputs.Inputs) -> Iterator[str]:
    for meter in pinned.meters:
        yield f"meter {meter.tag}: {_terms(meter, 'tag', 'calibrations')}"
        yield from (
            f"{meter.tag} calibrated on {c.day}, error {c.error:g}" for c in meter.calibrations
        )
    for channel in pinned.channels:
        for each in channel.installations:
            start, end = (
                from_ms(at).isoformat() if at else "…" for at in (each.start_ms, each.end_ms)
            )
            yield f"{each.meter} on {channel.key} from {start} to {end}"


def _substitutions(pinned: inputs.Inputs) -> Iterator[str]:
    for each in pinned.substitutions:
        when = stretch(each.start_ms, each.end_ms, pinned.time_zone)
        yield f"{SubstitutionRule(each.rule).label}: {each.target or each.asset} {when}"


_LINES = {
    "setup": _setup,
    "parameters": _parameters,
    "calibrations": _calibrations,
    "substitutions": _substitutions,
}
