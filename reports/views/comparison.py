from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.services.meter_changes import changes_lifting
from projects.errors import Refusal
from projects.web.pages import ProjectPage
from reports.models.reports import Report
from reports.services.changes_since import changes_since_verification
from reports.services.comparison import NOTABLE_PERCENT, compare_with_earlier
from reports.services.review import run_of


class ComparisonPage(ProjectPage):
    title = _("Comparison with earlier periods")
    section = "reports"
    model = Report
    template_name = "reports/desk/comparison.html"

    def context(self) -> dict[str, Any]:
        report = self.record
        if (run := run_of(report)) is None:
            raise Refusal(_("Calculate the period first."))
        methodology = run.methodology
        main = methodology.equations[methodology.main_symbol or methodology.headline[0]]
        back_label = _("Report for %(report)s") % {"report": report}
        return self.back_to(back_label, report.get_absolute_url()) | {
            "run": run,
            "main": main,
            "comparison": compare_with_earlier(run, report.state == Report.State.VERIFIED),
            "notable_percent": NOTABLE_PERCENT,
            "since": changes_since_verification(report, run),
            "meter_changes": changes_lifting(run),
        }
