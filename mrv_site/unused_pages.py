"""The menu's entries that a project has no use for."""

from calculations.live.state import is_metered
from monitoring.models.meters import Meter
from monitoring.models.substitutions import Substitution
from projects.errors import Refusal
from projects.models import Project

_FOR_METERED_PLANTS = {"meters": Meter, "substitutions": Substitution}


def unused_pages(project: Project) -> set[str]:
    """Return their URL names. A page stays in the menu once the project has records on it."""
    try:
        if is_metered(project.methodology):
            return set()
    except Refusal:  # the page that says so needs a menu too
        return set()
    return {
        name
        for name, model in _FOR_METERED_PLANTS.items()
        if not model.objects.filter(project=project).exists()
    }
