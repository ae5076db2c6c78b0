"""Why two runs differ, also where other rules or another engine made one of them."""

from collections.abc import Mapping

from calculations.engine.comparison import same_figures
from calculations.engine.fingerprint import CAUSES, part_hashes, rule_of
from calculations.models.runs import Run
from calculations.services.reopening import engine_changed_figures, reopen
from projects.methodologies.substance import substance_hash

ENGINE = "engine"


def differing_inputs(run: Run, hashes: Mapping[str, str], methodology_text: str) -> list[str]:
    """Return the kinds of input that differ from the run's. `hashes` are made by the run's rule."""
    causes = [cause for cause in CAUSES if hashes[cause] != run.part_hashes[cause]]
    # The first rule hashed the whole text, so a new comment gives another hash.
    if "methodology" in causes and (
        substance_hash(methodology_text) == substance_hash(run.inputs.methodology_text)
    ):
        causes.remove("methodology")
    return causes


def causes_between(old: Run, new: Run) -> list[str]:
    """Return the kinds of input that differ, and ENGINE if a change of engine moved a figure."""
    if old.pk and old.pk == new.pk:
        return []
    rule = rule_of(old.part_hashes)
    hashes = new.part_hashes if rule_of(new.part_hashes) == rule else part_hashes(reopen(new), rule)
    causes = differing_inputs(old, hashes, new.inputs.methodology_text)
    if not causes:
        return [] if same_figures(old.results, new.results) else [ENGINE]
    if old.engine_version != new.engine_version and engine_changed_figures(old):
        causes.append(ENGINE)
    return causes


def same_calculation(old: Run, new: Run) -> bool:
    """Return whether both have the same inputs and the same figures."""
    return not causes_between(old, new)
