from collections.abc import Mapping
from typing import NamedTuple

from calculations.engine.checks.labels import label
from calculations.engine.results import Check
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from calculations.services.explanations import explanations_for


class CheckItem(NamedTuple):
    check: Check
    label: str
    explanation: Explanation | None

    @property
    def tone(self) -> str:
        return (
            "bad" if self.check.severity == "blocking" else "good" if self.explanation else "warn"
        )


def check_items(run: Run, explained: Mapping[str, Explanation] | None = None) -> list[CheckItem]:
    """What still needs a person comes first."""
    explained = explanations_for(run) if explained is None else explained
    kinds = {asset.key: asset.kind for asset in run.inputs.assets}
    items = [
        CheckItem(c, label(c.code, run.methodology, kinds.get(c.asset, "")), explained.get(c.key))
        for c in run.results.checks
    ]
    return sorted(items, key=lambda item: ("bad", "warn", "good").index(item.tone))
