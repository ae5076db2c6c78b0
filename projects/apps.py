from django.apps import AppConfig
from django.utils import translation

from projects.messages import translate_with


class ProjectsConfig(AppConfig):
    name = "projects"

    def ready(self) -> None:
        translate_with(translation.gettext, translation.ngettext)
