"""A sweep in words, for the terminal."""

from collections import Counter

from calculations.stress.sweep import TOLERANCE, Sweep, Trial, Verdict
from projects.text_tables import text_table


def summary(found: Sweep, *, every_slip: bool = False) -> str:
    methodology, sound = found.methodology, found.sound
    danger = "raises the claim" if methodology.claim else "lowers an emission"
    counts = Counter(trial.verdict for trial in found.trials)
    lines = [
        f"{methodology.key}, version {methodology.version}, from {sound.first_day} to "
        f"{sound.last_day}: {len(found.trials)} slips.",
        f"A slip pays if it {danger} by over {TOLERANCE * 100:g} %.",
    ]
    if codes := sorted({check.code for check in sound.checks}):
        lines.append(f"Raised with no slip too: {', '.join(codes)}.")
    lines += ["", *(f"{counts[verdict]:6} {verdict.value}" for verdict in Verdict)]
    if every_slip:
        lines += ["", _table(found.trials)]
    if found.doubling:
        lines += ["", "These double the claim and leave it claimable:", _table(found.doubling)]
        lines.append("Give each meter its range, and each parameter a `possible` range.")
    if found.unnoticed:
        lines += ["", "These pay with no check:", _table(found.unnoticed)]
        lines.append(
            "Narrow a usual range or add a balance. If no arithmetic can see a slip, tell the "
            "verifier what to look at."
        )
    return "\n".join(lines)


def _table(trials: list[Trial]) -> str:
    rows = [["Where", "Slip", "Checks", "Effect"], *map(_row, trials)]
    return text_table(rows, left=3)


def _row(trial: Trial) -> list[str]:
    is_refused = trial.verdict is Verdict.REFUSED
    effect = "refused" if is_refused else f"{trial.figure} {(trial.ratio - 1) * 100:+,.1f} %"
    return [trial.slip.place, trial.slip.kind, ", ".join(trial.codes) or "-", effect]
