"""A run's checks as people see them, on a page, in the API and in a report."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import NamedTuple

from calculations.engine.results import Check
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from calculations.services.check_texts import CheckWriter
from calculations.services.explanations import Standing, Written, standings
from monitoring.instants import from_ms


class ShownExplanation(NamedTuple):
    explanation: Explanation
    written_for: str  # the check as it stood then, where that differs from now


class CheckItem(NamedTuple):
    check: Check
    label: str
    explanation: Explanation | None  # the latest, once the check is explained in full
    what: str = ""
    cause: str = ""
    advice: str = ""
    applying: tuple[ShownExplanation, ...] = ()
    outdated: tuple[ShownExplanation, ...] = ()  # written for other events or sizes
    open_spans: tuple[tuple[datetime, datetime], ...] = ()  # of a partly explained check

    @property
    def tone(self) -> str:
        return (
            "bad" if self.check.severity == "blocking" else "good" if self.explanation else "warn"
        )

    @property
    def is_reopened(self) -> bool:
        return not self.explanation and bool(self.applying or self.outdated)


def check_items(
    run: Run,
    explained: Mapping[str, Explanation] | None = None,
    among: Collection[int] | None = None,
) -> list[CheckItem]:
    """What still needs a person comes first.

    `explained` gives each check's explanation outright. `among` holds the ids of those that a
    report was signed with.
    """
    checks = run.results.checks
    if explained is not None:
        found = {
            check.key: Standing(True, [Written(explained[check.key], check, run)])
            for check in checks
            if check.key in explained
        }
    else:
        found = standings(run, among=among) if run.period_id else {}
    writer = CheckWriter(run.inputs, run.methodology, run.project)
    items = [_item(check, found.get(check.key, Standing()), writer) for check in checks]
    return sorted(items, key=lambda item: ("bad", "warn", "good").index(item.tone))


def _item(check: Check, standing: Standing, writer: CheckWriter) -> CheckItem:
    text = writer.text_of(check)

    def shown(written: Written) -> ShownExplanation:
        then = writer.text_of(written.check).what
        return ShownExplanation(written.explanation, "" if then == text.what else then)

    return CheckItem(
        check,
        text.label,
        standing.applying[-1].explanation if standing.is_explained else None,
        text.what,
        text.cause,
        text.advice,
        applying=tuple(map(shown, standing.applying)),
        outdated=tuple(map(shown, standing.outdated)),
        open_spans=tuple((from_ms(start), from_ms(end)) for start, end in standing.open_spans),
    )
