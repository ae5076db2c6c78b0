"""Plain titles for the codes of checks."""

from projects.messages import translatable
from projects.methodologies import Methodology
from projects.methodologies.balances import Comparison
from projects.methodologies.declarations import Check

ENGINE_LABELS = {
    "data_gap": translatable("Gap in the readings"),
    "missing_input": translatable("Needed readings are missing"),
    "impossible_value": translatable("Impossible value"),
    "readings_overlap": translatable("Overlapping readings"),
    "out_of_range": translatable("Value out of range"),
    "frozen_value": translatable("Frozen value"),
    "unusual_change": translatable("Unusual change"),
    "value_spike": translatable("Spike"),
    "journal_mismatch": translatable("Journal differs from the logger"),
    "counter_dropout": translatable("Counter dropout"),
    "counter_spike": translatable("Counter spike"),
    "counter_reset": translatable("Counter reset"),
    "counter_jump": translatable("Counter jump"),
    "calibration_late": translatable("Late calibration"),
    "calibration_missing": translatable("Calibration missing"),
    "calibration_failed": translatable("Failed calibration"),
    "deduction_lifted": translatable("Deduction lifted by a change to a meter"),
    "meter_missing": translatable("Channel without a meter"),
    "channel_shared": translatable("One channel counted for several assets"),
    "looks_like_counter": translatable("Running total read as a rate or an amount"),
    "coarse_readings": translatable("Readings too far apart"),
    "counted_twice": translatable("Counted twice"),
    "uncounted_emissions": translatable("Emissions that are not counted"),
    "no_consumption": translatable("Production with nothing consumed"),
    "calibration_interval_too_long": translatable("Calibration interval too long"),
    "delivery_in_doubt": "Open question about a delivery",
    "estimated_readings": "Estimated readings",
    "substituted": translatable("Substitution"),
    "not_substituted": translatable("Substitution not applied"),
    "impossible_parameter": translatable("Impossible parameter"),
    "unusual_parameter": translatable("Unusual parameter"),
    "default_overridden": translatable("The methodology's value is replaced"),
    "availability_too_low": translatable("Availability too low"),
    "uncertainty_above_tolerance": translatable("Uncertainty above its tolerance"),
    "parameters_disagree": translatable("Parameters disagree"),
    "lab_analysis_missing": translatable("No valid laboratory analysis"),
}


def label(code: str, methodology: Methodology, asset_kind: str = "") -> str:
    """A methodology may give one code a title for each kind of asset."""
    for limit in methodology.metered.limits.values() if methodology.metered else ():
        if code in (limit.exceeded, limit.ahead):
            return limit.label
    every: list[Check | Comparison] = [*methodology.checks, *methodology.comparisons]
    declared = [check for check in every if check.code == code]
    fitting = [check for check in declared if asset_kind in check.assets] or declared
    return ENGINE_LABELS.get(code) or (fitting[0].label if fitting else code)
