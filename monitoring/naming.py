"""What people call a channel that has been given no name."""

from django.utils.text import capfirst
from django.utils.translation import get_language, gettext

from projects.methodologies import Methodology, catalogue
from projects.methodologies.wording import worded
from projects.notation import chemical


def default_name(
    methodology: Methodology,
    input_key: str,
    asset_name: str = "",
    pollutant: str = "",
    by_hand: bool = False,
) -> str:
    """Return a name such as "Flare 1 gas flow"."""
    name = chemical(input_label(methodology, input_key))
    if asset_name:
        starts_with_plain_word = name[1:2].islower()  # and not with one such as LNG
        measure = name[0].lower() + name[1:] if starts_with_plain_word else name
        name = gettext("%(asset)s %(measure)s") % {"asset": asset_name, "measure": measure}
    if pollutant:
        name = f"{name}, {chemical(pollutant)}"
    return gettext("%(name)s, by hand") % {"name": name} if by_hand else name


def input_label(methodology: Methodology, key: str) -> str:
    """A released file cannot change, so an input is worded as its newest version words it."""
    later = catalogue.later_versions(methodology)
    newest = worded(later[-1], get_language()) if later else methodology
    declared = newest.inputs.get(key) or methodology.inputs.get(key)
    return str(capfirst(gettext(declared.short_label or declared.label))) if declared else key
