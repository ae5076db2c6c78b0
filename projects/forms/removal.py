from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.web.forms import ReasonForm


class RemovalForm(ReasonForm):
    title: StrOrPromise = _("Remove, with a reason")
    intro: StrOrPromise = _(
        "It stays in the audit trail and in every calculation that has used it."
    )
    submit_label = _("Remove")
    done_message = _("Removed.")
    danger = True

    def prepare(self) -> None:
        kind = self.record._meta.verbose_name
        self.title = _("Remove %(kind)s %(name)s") % {"kind": kind, "name": self.record}
