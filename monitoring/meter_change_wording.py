"""What is said about a change to a meter. No Django, as a replayed calculation says it too."""

from projects.messages import message_template, plural_template

ERROR = message_template("meter_change.error", "The permissible error went from {old} to {new}.")
INTERVAL = message_template(
    "meter_change.interval", "The calibration interval went from {old} to {new}."
)
MONTHS = plural_template("meter_change.months", "{count} month", "{count} months")
DAYS = plural_template("meter_change.days", "{count} day", "{count} days")
RANGE = message_template("meter_change.range", "The range was {old}, and became {new}.")
FROM_TO = message_template("meter_change.from_to", "{low} to {high} {unit}")
UNSTATED = message_template("meter_change.unstated", "unstated")
TERMS = message_template("meter_change.terms", "Its unit or another of its terms changed.")
TAKEN_OFF = message_template("meter_change.taken_off", "It was taken off {channel} for all time.")
START = message_template("meter_change.start", "Its time on {channel} now starts at {at}.")
END = message_template("meter_change.end", "Its time on {channel} now ends at {at}.")
SWAPPED = message_template("meter_change.swapped", "On {channel}, {meter} took its place at {at}.")
OPENING = message_template(
    "meter_change.opening", "Its opening reading on {channel} was {old}, and became {new}."
)
CLOSING = message_template(
    "meter_change.closing", "Its closing reading on {channel} was {old}, and became {new}."
)
DISPLACED = message_template(
    "meter_change.displaced", "Its channel {channel} is no longer read for all that it measured."
)
INSERTED = message_template(
    "meter_change.inserted", "A calibration on {day} was recorded after a later one."
)
CORRECTED = message_template("meter_change.corrected", "The calibration of {day} was corrected.")
VOIDED = message_template("meter_change.voided", "The calibration of {day} was voided.")

LIFTED = message_template(
    "deduction_lifted", "Change {number} to meter {meter} lifted a deduction of {tonnes}."
)
MAY_HAVE_LIFTED = message_template(
    "deduction_lifted.unknown",
    "Change {number} to meter {meter} may have lifted a deduction. "
    "The period cannot be calculated without it.",
)
UNBLOCKED = message_template(
    "deduction_lifted.unblocked", "Without it, a lapse or a gap could block the report."
)
NEEDS_APPROVAL = message_template(
    "deduction_lifted.advice",
    "A project manager who did not make the change approves it, under Meters.",
)
