"""Plain titles for the codes of checks."""

from projects.methodologies import Methodology

ENGINE_LABELS = {
    "data_gap": "Gap in the readings",
    "missing_input": "Needed readings are missing",
    "impossible_value": "Impossible value",
    "readings_overlap": "Overlapping readings",
    "out_of_range": "Value out of range",
    "frozen_value": "Frozen value",
    "value_spike": "Spike",
    "journal_mismatch": "Journal differs from the logger",
    "counter_dropout": "Counter dropout",
    "counter_spike": "Counter spike",
    "counter_reset": "Counter reset",
    "counter_jump": "Counter jump",
    "calibration_late": "Late calibration",
    "calibration_missing": "Calibration missing",
    "calibration_failed": "Failed calibration",
    "meter_missing": "Channel without a meter",
    "channel_shared": "One channel counted for several assets",
    "substituted": "Substitution",
    "not_substituted": "Substitution not applied",
}


def label(code: str, methodology: Methodology, asset_kind: str = "") -> str:
    """A methodology may give one code a title for each kind of asset."""
    declared = [check for check in methodology.checks if check.code == code]
    fitting = [check for check in declared if asset_kind in check.assets] or declared
    return ENGINE_LABELS.get(code) or (fitting[0].label if fitting else code)
