from django.apps import AppConfig
from django.utils import translation

from projects.messages import translate_with
from projects.methodologies.wording import reworded


def _translated(text: str) -> str:
    """A stored check may quote its methodology, whose wording is kept beside that."""
    return reworded(text, translation.get_language()) or translation.gettext(text)


class ProjectsConfig(AppConfig):
    name = "projects"

    def ready(self) -> None:
        translate_with(_translated, translation.ngettext)
