"""HTML → PDF/A. The renderer may fetch nothing: images are written into the page."""

from typing import Any, cast

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import Project

PDF_VARIANT = "pdf/a-2b"


def render_pdf(template: str, context: dict[str, Any], project: Project) -> bytes:
    try:
        from weasyprint import HTML  # slow to import, and it needs Pango
        from weasyprint.urls import URLFetcher
    except OSError as error:
        message = _(
            "PDFs need the Pango library, which is not installed here. Run "
            "scripts/system-packages.sh pdf."
        )
        raise Refusal(message) from error
    with timezone.override(project.zone):
        page = render_to_string(template, context | {"project": project})
    fetcher = URLFetcher(allowed_protocols={"data"})
    return cast(bytes, HTML(string=page, url_fetcher=fetcher).write_pdf(pdf_variant=PDF_VARIANT))
