"""The usual cause of each kind of check, and what to do, for a check that states none itself."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Hint(NamedTuple):
    cause: StrOrPromise = ""
    advice: StrOrPromise = ""


HINTS = {
    "data_gap": Hint(
        _("A logger or sensor was down, or a file has not been imported."),
        _("Import the readings or propose a substitution. If the gap is to stay, explain it."),
    ),
    "missing_input": Hint(
        _("A file or a hand reading has not been entered, or its meter was down."),
        _("Add the readings, or propose a substitution."),
    ),
    "impossible_value": Hint(
        _("The sensor wrote a fault code, or the channel’s unit is not the one in the file."),
        _("Check the channel’s unit. If the sensor failed, propose a substitution."),
    ),
    "readings_overlap": Hint(
        _("A file was imported with an interval longer than the step between its rows."),
        _("Withdraw the delivery, and import it again with the right interval."),
    ),
    "out_of_range": Hint(
        _("The plant ran in an unusual way, the sensor drifted, or the channel’s unit is wrong."),
        _("Check the channel’s unit and limits. Exclude readings that are wrong."),
    ),
    "frozen_value": Hint(
        _("Its sensor or logger may be stuck."),
        _("Exclude the readings if they were stuck. Otherwise explain why the value was steady."),
    ),
    "value_spike": Hint(
        _("The signal was disturbed, or a digit is wrong."),
        _("Exclude the reading if it is wrong."),
    ),
    "journal_mismatch": Hint(
        _("A value was misread or mistyped on the round, or the logger is scaled wrongly."),
        _("Compare the meter’s display with the logger, and amend the journal if it is wrong."),
    ),
    "counter_dropout": Hint(
        _("The logger lost contact with the meter for a while."),
        _("Say what happened. The rise across the dropout still counts."),
    ),
    "counter_spike": Hint(
        _("A reading was garbled, or a digit is wrong."),
        _("Say what happened. The rise across the spike still counts."),
    ),
    "counter_reset": Hint(
        _("The meter was replaced or restarted, or its counter rolled over."),
        _("Record the swap, or enter on the channel where the counter wraps or when it restarts."),
    ),
    "counter_jump": Hint(
        _("The meter was replaced, its unit changed, or the channel’s greatest rise is too low."),
        _("Record the swap, or correct the channel’s greatest rise per hour."),
    ),
    "calibration_late": Hint(
        _("The calibration was put off, or one that was done on time has not been recorded."),
        _("Record the missing calibration, or explain the delay."),
    ),
    "calibration_missing": Hint(
        _("The calibration is overdue, or its certificate has not been recorded."),
        _("Have the meter calibrated, and record the result."),
    ),
    "calibration_failed": Hint(
        _("The meter drifted, or the error was mistyped from the certificate."),
        _("Compare the record with the certificate, and say what was done about the meter."),
    ),
    "meter_missing": Hint(
        _("The channel was set up before its meter was registered."),
        _("Assign a meter, or state the other source."),
    ),
    "channel_shared": Hint(
        _("The channel was added for the whole site, though it measures one asset."),
        _("Give each asset its own channel."),
    ),
    "deduction_lifted": Hint(_("A meter’s terms, or the channel that it serves, were changed.")),
    "impossible_parameter": Hint(_("The value was mistyped, or entered in another unit.")),
    "unusual_parameter": Hint(_("The value may be mistyped, or entered in another unit.")),
    "default_overridden": Hint(_("A value of the project’s own took the place of the source’s.")),
    "parameters_disagree": Hint(
        _("One of the values or its year was mistyped, or two were swapped.")
    ),
    "lab_analysis_missing": Hint(
        _("The yearly analysis was not made, or it has not been entered with its first day.")
    ),
    "substituted": Hint(
        _("An approved substitution changes the readings in this period."),
        _("Say why it was needed. The report lists it as a deviation."),
    ),
    "not_substituted": Hint(
        _("The gap does not meet the conditions of the rule that was chosen."),
        _("Propose another rule for this time, or explain the gap."),
    ),
}
