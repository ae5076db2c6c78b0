"""Loggers that post their readings, each with a token of its own."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any, NamedTuple, cast

import msgspec
from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.instants import from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping, Logger
from monitoring.readers.settings import StampSide
from monitoring.recipes import ByChannel, Mapped, Payload, Recipe, from_payload, parse_payload
from monitoring.services.deliveries import Tally, deliver, same_as, tally
from monitoring.services.early_times import EarlyTimes
from monitoring.services.import_doubts import CLOCK_SLACK
from monitoring.services.imports import import_content
from monitoring.services.mappings import own_mapping_name, read_with_mapping
from monitoring.services.parsed_files import FileToRead
from projects import formatting
from projects.errors import Forbidden, Refusal
from projects.messages import message_template
from projects.models import Project, Role
from projects.models.users import LOGGER_TOKEN_PREFIX, new_token, token_hash
from projects.services.access import Actor, Automaton, holders_of
from projects.services.change import changing
from projects.services.notices import notify

_SENT_EARLY = message_template(
    "logger.sent_early",
    "Logger {logger} sent a reading dated {day}, long before this project began",
)
_SENT_IN_DOUBT = message_template(
    "logger.sent_in_doubt", "Logger {logger} sent a file with a question that you must settle"
)
_CHECK_CLOCK = message_template(
    "logger.check_clock",
    "Its clock may have been reset. If the date is wrong, withdraw the delivery.",
)


class IssuedLogger(NamedTuple):
    logger: Logger
    token: str  # shown once


class Receipt(NamedTuple):
    delivery: Delivery | None
    tally: Tally
    problems: list[str]


def add_logger(actor: Actor, project: Project, values: Mapping[str, Any]) -> IssuedLogger:
    token = new_token(LOGGER_TOKEN_PREFIX)
    with changing(actor, project, Role.ADMINISTRATOR) as change:
        _require_own_channels(project, values["channel_ids"])
        return IssuedLogger(change.add(Logger(sha256=token_hash(token), **values)), token)


def change_logger(
    actor: Actor, logger: Logger, values: Mapping[str, Any], revision: int | None = None
) -> Logger:
    with changing(actor, logger.project, Role.ADMINISTRATOR) as change:
        _require_own_channels(logger.project, values["channel_ids"])
        return change.update(logger, values, revision=revision)


def revoke_logger(actor: Actor, logger: Logger, reason: str) -> None:
    with changing(actor, logger.project, Role.ADMINISTRATOR) as change:
        change.remove(logger, reason, f"Revoked the token of logger {logger}")


def actor_of(logger: Logger) -> Automaton:
    return Automaton(f"Logger {logger}")


def channels_fed_by(logger: Logger) -> QuerySet[Channel]:
    return Channel.objects.filter(project=logger.project_id, pk__in=logger.channel_ids)


def receive_json(logger: Logger, body: bytes) -> Receipt:
    with _refusing_misreads():
        payload = parse_payload(body)
        recipe = _recipe(logger, payload)
        readings = from_payload(payload, recipe)
    _require_past(readings)
    with changing(actor_of(logger), logger.project) as change:
        counted = tally(change.project, readings)
        if not counted.new and (not counted.conflicting or same_as(change.project, readings)):
            return Receipt(None, counted, [])
        delivery = Delivery(
            kind=Delivery.Kind.FEED,
            logger=logger,
            payload=body.decode(),
            recipe=msgspec.to_builtins(recipe),
        )
        delivery = deliver(change, delivery, readings, counted)
        return _receipt(
            logger, delivery, counted, _question_early_times(delivery, logger, readings)
        )


def receive_file(logger: Logger, name: str, content: bytes) -> Receipt:
    project, actor = logger.project, actor_of(logger)
    with _refusing_misreads():
        answered = FileMapping.objects.filter(project=project, name=own_mapping_name(logger))
        own = [logger.mapping] if logger.mapping else list(answered)
        file = FileToRead.posted(project, name, content)
        table, choices, mapping = read_with_mapping(project, name, file, mappings=own)
    if foreign := [
        h for h, each in choices.columns.items() if each.channel not in logger.channel_ids
    ]:
        raise _not_its_own(foreign[0])
    timing = (
        {} if mapping and logger.mapping else {"interval": logger.interval, "stamps": logger.stamps}
    )
    choices = msgspec.structs.replace(choices, on_conflict="keep", zone_from="", **timing)
    with transaction.atomic():
        delivery, found = import_content(actor, project, name, content, table, choices, logger)
        _require_past(found.readings)
        if delivery and found.questions:
            notify(
                project,
                holders_of(project, Role.PLANT_MANAGER),
                _SENT_IN_DOUBT(logger=logger),
                found.questions[0].message,
                delivery.get_absolute_url(),
                once_key=f"question-{logger.pk}-{project.today()}",
            )
        if delivery:  # the remarks name the line already
            _question_early_times(delivery, logger, found.readings)
        return _receipt(logger, delivery, found.tally, found.remarks)


def last_heard(project: Project) -> list[tuple[Logger, datetime | None]]:
    latest = Delivery.objects.filter(logger=OuterRef("pk")).values("created_at")[:1]
    loggers = Logger.objects.filter(project=project).annotate(heard=Subquery(latest))
    return [(logger, logger.heard) for logger in loggers]


def is_silent(logger: Logger, heard: datetime | None) -> bool:
    return timezone.now() - (heard or logger.issued_at) > timedelta(hours=logger.silent_after_hours)


def silence_key(logger: Logger, heard: datetime | None) -> str:
    """Return the key under which a person is told of one silence only once."""
    return f"silent-{logger.pk}-{to_ms(heard or logger.issued_at)}"


def report_silent_loggers(project: Project) -> None:
    """Once for each silence."""
    for logger, heard in last_heard(project):
        if is_silent(logger, heard):
            since = heard or logger.issued_at
            facts = {"logger": logger, "time": formatting.moment(since, project.zone)}
            notify(
                project,
                holders_of(project, Role.PLANT_MANAGER),
                _("Logger %(logger)s has sent nothing new since %(time)s") % facts,
                _("Time with no readings is a gap. Check the logger and its connection."),
                project.url("loggers"),
                once_key=silence_key(logger, heard),
            )


@contextmanager
def _refusing_misreads() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise Refusal(error) from error


def _recipe(logger: Logger, payload: Payload) -> Recipe:
    channels = {channel.key: channel for channel in channels_fed_by(logger)}
    columns = []
    for key in dict.fromkeys(each.channel for each in payload.readings):
        if not (channel := channels.get(key)):
            raise _not_its_own(key)
        columns.append(Mapped(key, channel.pk, channel.unit, channel.unit, channel.reading))
    return Recipe(
        time_zone=logger.project.time_zone,
        columns=columns,
        interval=payload.interval or logger.interval,
        stamps=payload.stamps or cast(StampSide, logger.stamps),
    )


def _not_its_own(key: str) -> Forbidden:
    message = _(
        "“%s” is not one of this logger’s channels, so nothing was stored. The administrator "
        "assigns them."
    )
    return Forbidden(message % key)


def _require_own_channels(project: Project, ids: list[int]) -> None:
    if Channel.objects.filter(project=project, pk__in=ids).count() != len(set(ids)):
        raise Refusal(_("Choose among this project’s channels."), "channels")


def _require_past(readings: ByChannel) -> None:
    latest_ms = max((int(each.start_ms[-1]) for each in readings.values() if len(each)), default=0)
    if from_ms(latest_ms) > timezone.now() + CLOCK_SLACK:
        message = _("%s lies in the future, so nothing was stored. Check the logger’s clock.")
        raise Refusal(message % from_ms(latest_ms).isoformat())
    for each in readings.values():
        if len(ahead := each[each.end_ms > to_ms(timezone.now() + CLOCK_SLACK)]):
            message = _(
                "The reading from %s ends more than a day ahead, so nothing was stored. Check its "
                "“end”, the “interval”, and whether its time starts or ends that interval."
            )
            raise Refusal(message % from_ms(int(ahead.start_ms[0])).isoformat())


def _question_early_times(delivery: Delivery, logger: Logger, readings: ByChannel) -> list[str]:
    """Tell the plant manager of a reading long before the project, and return it as a problem."""
    project = logger.project
    first_ms = min((int(each.start_ms[0]) for each in readings.values() if len(each)), default=None)
    if first_ms is None or first_ms >= EarlyTimes(project).limit_ms:
        return []
    subject = _SENT_EARLY(logger=logger, day=from_ms(first_ms).astimezone(project.zone).date())
    notify(
        project,
        holders_of(project, Role.PLANT_MANAGER),
        subject,
        _CHECK_CLOCK(),
        delivery.get_absolute_url(),
        once_key=f"early-{logger.pk}-{project.today()}",
    )
    return [f"{subject}. {_CHECK_CLOCK()}"]


def _receipt(
    logger: Logger, delivery: Delivery | None, counted: Tally, problems: list[str]
) -> Receipt:
    if delivery and counted.conflicting:
        notify(
            logger.project,
            holders_of(logger.project, Role.PLANT_MANAGER),
            _("Logger %s sent values that differ from those stored") % logger,
            _("The stored values hold until someone chooses to replace them."),
            delivery.get_absolute_url(),
            once_key=f"conflict-{logger.pk}-{logger.project.today()}",
        )
    return Receipt(delivery, counted, problems)
