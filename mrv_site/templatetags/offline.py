from typing import Any

from django import template

from projects.models.members import DATA_ENTRY
from projects.web.visit import visit_of

register = template.Library()


@register.inclusion_tag("offline/head.html", takes_context=True)
def offline_head(context: template.Context) -> dict[str, Any]:
    """Tell the scripts whose page this is, and which pages to keep copies of."""
    request = context.get("request")
    user = getattr(request, "user", None)
    visit = visit_of(request) if request else None
    sheets = []
    if visit and not visit.roles.isdisjoint(DATA_ENTRY):
        sheets = [visit.project.url("journal-round"), visit.project.url("journal-add")]
    return {"offline_user": user.pk if user else None, "offline_sheets": sheets}
