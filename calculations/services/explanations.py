"""An explanation covers the events and sizes of the check that it was written for."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.core.cache import cache
from django.db.models import BigIntegerField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _
from msgspec.structs import replace

from calculations.engine import explained, spans
from calculations.engine.calculation import calculate_scope
from calculations.engine.errors import CalculationError
from calculations.engine.explained import Extent
from calculations.engine.results import ENGINE_VERSION, Check, Span
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from calculations.services.reopening import A_MONTH_S, reopen
from monitoring.instants import to_ms
from monitoring.models.outages import Outage
from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing

_EXPLAINED = message_template("check.explained", "Explained a check of {period}")


class Written(NamedTuple):
    """An explanation, with its check as it stood then."""

    explanation: Explanation
    check: Check
    run: Run | None


@dataclass(frozen=True)
class Standing:
    """How far a check is explained. Explanations are listed oldest first."""

    is_explained: bool = False
    applying: Sequence[Written] = ()  # each covers all or some of it
    outdated: Sequence[Written] = ()  # of an open check: written for other events or sizes
    open_spans: tuple[Span, ...] = ()  # of a partly explained check: what is left to explain


def standings(
    run: Run, as_of: datetime | None = None, among: Collection[int] | None = None
) -> dict[str, Standing]:
    """By check key. `among` holds the ids of the explanations that a report was signed with."""
    rows = Explanation.objects.filter(period=run.period_id)
    if as_of:
        rows = rows.filter(created_at__lte=as_of)
    if among is not None:
        rows = rows.filter(pk__in=among)
    written = _with_their_checks(rows.select_related("created_by", "evidence__project"), [run])
    found = _standings(run, written[run.period_id])
    if among is not None:
        # The first release signed reports with whatever had the check's key. They stay as signed.
        for each in written[run.period_id]:
            key = each.explanation.check_key
            if key in found and not found[key].is_explained:
                found[key] = Standing(is_explained=True, applying=[each])
    return found


def explanations_for(run: Run, as_of: datetime | None = None) -> dict[str, Explanation]:
    """Return the latest explanation of each check that is explained in full, by check key."""
    found = standings(run, as_of).items()
    return {key: each.applying[-1].explanation for key, each in found if each.is_explained}


def applying_explanations(run: Run, among: Collection[int] | None = None) -> list[Explanation]:
    """Return all that a report of this run prints, oldest first."""
    applying = (each for found in standings(run, among=among).values() for each in found.applying)
    return sorted({each.explanation for each in applying}, key=lambda each: each.pk)


def unexplained_checks(run: Run) -> list[Check]:
    """The warnings that stand in the way of a report."""
    return unexplained_in_each([run])[run.period_id]


def unexplained_in_each(runs: Collection[Run]) -> dict[int, list[Check]]:
    """By the period's id, in two queries."""
    rows = Explanation.objects.filter(period__in=[run.period_id for run in runs])
    written = _with_their_checks(rows, runs)
    unexplained = {}
    for run in runs:
        found = _standings(run, written[run.period_id])
        unexplained[run.period_id] = [
            check
            for check in run.results.checks
            if check.severity == "warning" and not found[check.key].is_explained
        ]
    return unexplained


def explain(
    actor: Actor, run: Run, keys: Iterable[str], reason: str, evidence: StoredFile | None = None
) -> list[Explanation]:
    """Explaining a blocking check records why it arose, and does not lift it.

    For a check that is partly explained, the text is added to the earlier ones. Otherwise it takes
    their place.
    """
    checks = {check.key: check for check in run.results.checks}
    with changing(actor, run.project, Role.PLANT_MANAGER) as change:
        before = standings(run)
        added = []
        for key in dict.fromkeys(keys):
            if key not in checks:
                raise Refusal(_("This calculation has no check “%(key)s”.") % {"key": key})
            explanation = Explanation(
                period=run.period,
                run=run if run.pk else None,
                check_key=key,
                check_message=checks[key].message,
                adds_to_earlier=bool(before[key].applying) and not before[key].is_explained,
                reason=reason.strip(),
                evidence=evidence,
            )
            added.append(change.add(explanation, _EXPLAINED(period=run.period), reason))
        return added


def _with_their_checks(
    rows: QuerySet[Explanation], runs: Collection[Run]
) -> dict[int, list[Written]]:
    """By the period's id. The first release did not record an explanation's run."""
    last_run_with_the_check = Run.objects.filter(
        period=OuterRef("period"),
        created_at__lte=OuterRef("created_at"),
        stored_results__contains=OuterRef("check_key"),
    ).values("pk")[:1]
    its_run = Coalesce("run", Subquery(last_run_with_the_check), output_field=BigIntegerField())
    explanations = list(rows.select_related("outage").annotate(its_run=its_run))
    known = {run.pk: run for run in runs if run.pk}
    others = {each.its_run for each in explanations if each.its_run} - known.keys()
    known |= Run.objects.defer("stored_inputs").in_bulk(others)
    current = {run.period_id: run for run in runs}
    written = defaultdict(list)
    for each in explanations:
        run = known.get(each.its_run)
        checks = (run or current[each.period_id]).results.checks
        if check := next((check for check in checks if check.key == each.check_key), None):
            if check.message != each.check_message:  # its run is unknown: its text is all there is
                check, run = _with_text_only(check, each.check_message), None
            elif each.outage and run and check.code == "data_gap":
                check = part_in_outage(check, each.outage, run) or check
            written[each.period_id].append(Written(each, check, run))
    return written


def part_in_outage(check: Check, outage: Outage, run: Run) -> Check | None:
    """Return the check with only the outage's time and channels, as it may group other gaps."""
    during = spans.between(to_ms(outage.start), to_ms(outage.end))
    when = spans.intersection(spans.from_tuples(check.spans), during)
    channels = [key for key in check.channels if run.channel_ids.get(key) in outage.channel_ids]
    parts = [own for part in check.parts if (own := part_in_outage(part, outage, run))]
    if not (len(when) and channels) or (check.parts and not parts):
        return None
    return replace(check, spans=spans.as_tuples(when), channels=tuple(channels), parts=tuple(parts))


def _with_text_only(check: Check, message: str) -> Check:
    return replace(check, message=message, what=None, size=None, tonnes=None, events=(), parts=())


def _standings(run: Run, written: Sequence[Written]) -> dict[str, Standing]:
    by_code = defaultdict(list)
    for each in written:
        for code in {item.code for item in explained.items_of(each.check)}:
            by_code[code].append(each)
    keys = {check.key for check in run.results.checks}
    found = {}
    for check in run.results.checks:
        codes = {item.code for item in explained.items_of(check)}
        candidates = {each.explanation.pk: each for code in codes for each in by_code[code]}
        found[check.key] = _standing(check, [candidates[pk] for pk in sorted(candidates)], keys)
    return found


def _standing(check: Check, candidates: Sequence[Written], raised: Collection[str]) -> Standing:
    applying, covered = _applying(check, candidates)
    left = explained.without(explained.extent_of(check), covered)
    if not left:
        # One that adds to earlier ones was written for the whole check, their events included.
        whole = [each.check for each in applying[-1:] if each.explanation.adds_to_earlier]
        if not explained.more_is_at_stake(whole or [each.check for each in applying], check):
            return Standing(is_explained=True, applying=applying)
        applying = []
    outdated = [
        each
        for each in candidates
        if each not in applying
        and each.check.key not in set(raised) - {check.key}  # else it belongs to that check
        and (
            explained.is_same_matter(each.check, check)
            or explained.is_same_event(each.check, check)
        )
    ]
    open_spans = spans.as_tuples(spans.union(left.values())) if applying and check.spans else ()
    return Standing(applying=applying, outdated=outdated, open_spans=open_spans)


def _applying(check: Check, candidates: Sequence[Written]) -> tuple[list[Written], Extent]:
    """Return the explanations that no later one has replaced, and what they cover together."""
    kept: list[tuple[Written, Extent]] = []
    replaced: Extent = {}
    for each in reversed(candidates):
        extent = explained.covered_by(_comparable(each, check), check)
        if explained.without(extent, replaced):
            kept.insert(0, (each, extent))
        if not each.explanation.adds_to_earlier:
            replaced = explained.joined([replaced, extent])
    applying: list[Written] = []
    covered: Extent = {}
    for each, extent in kept:
        if not each.explanation.adds_to_earlier or explained.without(extent, covered):
            applying.append(each)
            covered = explained.joined([covered, extent])
    return applying, covered


def _comparable(written: Written, check: Check) -> Check:
    """The first release stored one text for all of a check's events, and no size for each.

    Where that is too little to compare with, its run is calculated again, once.
    """
    old, run = written.check, written.run
    has_events = sum(len(item.events) for item in explained.items_of(check)) > 1
    if old.topic or run is None or not has_events or not explained.is_same_matter(old, check):
        return old
    cache_key = f"checks-in-full:{run.pk}:{run.fingerprint}:{ENGINE_VERSION}"
    if (checks := cache.get(cache_key)) is None:
        try:
            checks = {each.key: each for each in calculate_scope(reopen(run)).results.checks}
        except (CalculationError, Refusal):
            checks = {}
        cache.set(cache_key, checks, A_MONTH_S)
    again: Check = checks.get(old.key, old)
    return again
