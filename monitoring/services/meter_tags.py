"""A tag names a position in the plant, so meters that follow each other there may share it."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from monitoring.models.meters import Installation, Meter
from projects.errors import Refusal
from projects.models import Project


def meter_labelled(project: Project, label: str) -> Meter | None:
    meters = Meter.objects.filter(project=project)
    return next((meter for meter in meters if meter.label == label), None)


def generation_for(project: Project, meter: Meter, tag: str) -> int:
    """Return the first number that gives the meter a label of its own under this tag."""
    others = list(Meter.objects.filter(project=project).exclude(pk=meter.pk))
    labels = {other.label for other in others}
    number = 1 + max((other.generation for other in others if other.tag == tag), default=0)
    while Meter(tag=tag, generation=number).label in labels:
        number += 1
    return number


def require_other_instrument(meter: Meter) -> None:
    """Only the serial number tells a replacement from the same meter entered twice."""
    serial = meter.serial_number.strip().casefold()
    for other in _namesakes(meter):
        if not serial or serial == other.serial_number.strip().casefold():
            raise Refusal(
                _(
                    "Another meter has this tag. Choose another, or, for its replacement, "
                    "give the new meter’s own serial number."
                ),
                "tag",
            )


def require_one_position(meter: Meter) -> None:
    """Meters with one tag serve the same channels, one after the other."""
    theirs = list(Installation.objects.filter(meter__in=_namesakes(meter)))
    own = list(Installation.objects.filter(meter=meter))
    if not theirs or {each.channel_id for each in own} & {each.channel_id for each in theirs}:
        return
    for other in theirs:
        if any(_at_the_same_time(each, other) for each in own):
            message = _("The meter %(other)s has this tag and serves %(channel)s. Choose another.")
            raise Refusal(
                message % {"other": other.meter, "channel": other.channel.display_name}, "tag"
            )


def _namesakes(meter: Meter) -> QuerySet[Meter]:
    return Meter.objects.filter(project=meter.project_id, tag=meter.tag).exclude(pk=meter.pk)


def _at_the_same_time(one: Installation, other: Installation) -> bool:
    ended_before = one.end and other.start and one.end <= other.start
    began_after = one.start and other.end and other.end <= one.start
    return not ended_before and not began_after
