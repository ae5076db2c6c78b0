from projects.messages import Message, message_template
from reports.models.reports import Report

_DAYS = message_template("report.days", "{first_day} – {last_day}")
_ONE_DAY = message_template("report.one_day", "{day}")
_RESTATEMENT = message_template("report.restatement", "{days}, restatement {number}")


def report_name(report: Report) -> Message:
    """Return it as a value for a stored message, so that its days follow the reader's language."""
    first_day, last_day = report.period.first_day, report.period.last_day
    days = _DAYS(first_day=first_day, last_day=last_day)
    if first_day == last_day:
        days = _ONE_DAY(day=first_day)
    return _RESTATEMENT(days=days, number=str(report.restatement)) if report.restatement else days
