"""Which meter may take another's place on a channel."""

import re
from datetime import datetime

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.models.meters import Installation, Meter
from projects.errors import Refusal
from projects.methodologies import units

# What a meter's type says that it reads, where neither its unit nor its past tells.
UNITS_BY_TYPE = {
    r"thermometer|thermocouple|temperature (sensor|transmitter|probe)|\brtd\b|\bpt ?100": "K",
    r"barometer|(absolute|gauge) pressure": "mbar",
    r"(heat|electricity|energy|power) meter": "MWh",
    r"(methane|gas|infrared) analy[sz]er": "%",
}


def require_swappable(outgoing: Installation, meter: Meter, at: datetime) -> None:
    if outgoing.end is not None:
        raise Refusal(_("This meter has been taken out already. Swap the one now in place."))
    if meter == outgoing.meter:
        raise Refusal(_("This is the meter that comes out. Choose the one that goes in."), "meter")
    if outgoing.start and at <= outgoing.start:
        raise Refusal(_("The swap must lie after the time when the old meter went in."), "at")
    if at > timezone.now():
        raise Refusal(_("This time lies in the future. Record a swap once it is done."), "at")
    _require_same_kind(outgoing, meter)
    _require_free(outgoing, meter, at)


def _require_same_kind(outgoing: Installation, meter: Meter) -> None:
    """The old meter's units count too: one instrument may serve channels of several kinds."""
    reads = _units_read_by(meter)
    wanted = [outgoing.channel.unit, *_units_read_by(outgoing.meter)]
    if reads and not any(_same_kind(own, other) for own in reads for other in wanted):
        message = _(
            "The meter %(meter)s reads %(unit)s, but %(channel)s is read in %(other)s. "
            "Choose a meter of that kind, or correct this meter’s unit."
        )
        channel = outgoing.channel
        names = {
            "meter": meter,
            "unit": reads[0],
            "channel": channel.display_name,
            "other": channel.unit,
        }
        raise Refusal(message % names, "meter")


def _require_free(outgoing: Installation, meter: Meter, at: datetime) -> None:
    """An instrument with several channels is swapped on one after the other, which is allowed."""
    from_then_on = Installation.objects.filter(Q(end=None) | Q(end__gt=at))
    taken_over = Installation.objects.filter(meter=outgoing.meter).exclude(end=None)
    for use in from_then_on.filter(meter=meter).select_related("channel"):
        if not use.start or not taken_over.filter(channel=use.channel, end=use.start).exists():
            message = _(
                "The meter %(meter)s is in use on %(channel)s. "
                "End its time there first, or choose another meter."
            )
            raise Refusal(message % {"meter": meter, "channel": use.channel.display_name}, "meter")


def _units_read_by(meter: Meter) -> list[str]:
    """Return its own unit, else those of the channels that it has served, else its type's."""
    if meter.unit and _is_known(meter.unit):
        return [meter.unit]
    if served := list(meter.installations.values_list("channel__unit", flat=True)):
        return served
    return [unit for words, unit in UNITS_BY_TYPE.items() if re.search(words, meter.type.lower())]


def _is_known(unit: str) -> bool:
    try:
        units.measure(unit)
    except units.UnitError:
        return False
    return True


def _same_kind(unit: str, other: str) -> bool:
    """A meter may state its range as a rate of what it counts, and in actual or normal volume."""
    first, second = (re.sub(r"Nm(?=3|³|\^3)", "m", each) for each in (unit, other))
    for pair in ((first, second), (f"({first})/h", second), (first, f"({second})/h")):
        if all(map(_is_known, pair)) and units.compatible(*pair):
            return True
    return False
