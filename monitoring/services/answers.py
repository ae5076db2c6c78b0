"""Settling a question about a stored delivery.

An answer that changes the readings withdraws the delivery and reads its file again as a new one.
"""

from dataclasses import dataclass, replace
from typing import cast

import msgspec
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping
from monitoring.models.questions import DeliveryAnswer, DeliveryQuestion
from monitoring.questions import Question
from monitoring.readers import ReadError, Settings, Table
from monitoring.readers.settings import CHOSEN_COUNTINGS, Counting, chosen_marks
from monitoring.recipes import Recipe
from monitoring.services.deliveries import tally, withdraw
from monitoring.services.imports import Choices, Preview, Target, preview, store_import
from monitoring.services.mappings import (
    ZONE_OVERRULES_FILE,
    choices_of,
    free_name,
    is_of_same_source,
    own_mapping_name,
    save_mapping,
    stored_options,
)
from monitoring.services.parsed_files import FileToRead
from monitoring.services.questions import as_question, open_questions, unanswered
from projects.errors import Conflict, Refusal
from projects.messages import message_template
from projects.models import Role
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import Change, changing

_SETTLED = message_template("question.settled", "Settled a question about {delivery}")
Kind = DeliveryQuestion.Kind


@dataclass(frozen=True)
class Reply:
    text: str  # a unit, how a mark counts, or a time zone
    reason: str
    leave_out: bool = False  # the column, in place of giving its unit


def same_questions(question: DeliveryQuestion) -> QuerySet[DeliveryQuestion]:
    """The open ones that ask the same about other deliveries from the same source."""
    return (
        open_questions(question.project)
        .filter(text=question.text, channel_ids=question.channel_ids)
        .filter(delivery__logger=question.delivery.logger_id)
        .exclude(delivery=question.delivery_id)
    )


def settle_question(
    actor: Actor,
    question: DeliveryQuestion,
    reply: Reply,
    *,
    everywhere: bool = False,
    remember: bool = False,
) -> DeliveryAnswer:
    """`everywhere` settles `same_questions` too; `remember` keeps the answer in the mapping."""
    roles = (Role.PLANT_MANAGER,) if reply.leave_out else DATA_ENTRY  # it is a withdrawal
    with changing(actor, question.project, *roles) as change:
        if not open_questions(change.project).filter(pk=question.pk).exists():
            raise Conflict(_("This question is settled already, or its delivery was withdrawn."))
        _require_fitting(question, reply)
        asked = [question, *(same_questions(question) if everywhere else ())]
        # In their order, so that where deliveries overlap the earlier still holds.
        answers = {
            each.pk: _settle(change, each, reply, remember=remember and each is question)
            for each in sorted(asked, key=lambda each: each.delivery_id)
        }
        return answers[question.pk]


def _require_fitting(question: DeliveryQuestion, reply: Reply) -> None:
    if not reply.reason.strip():
        raise Refusal(_("Say how you know. It is kept in the audit trail."), "reason")
    if reply.leave_out and (question.kind != Kind.UNIT or reply.text):
        raise Refusal(_("Either give the column’s unit, or leave the column out."), "answer")
    if question.kind == Kind.MARK and reply.text not in CHOSEN_COUNTINGS:
        raise Refusal(_("Answer with good, estimated or bad."), "answer")
    if question.kind != Kind.CONFIRM and not (reply.text or reply.leave_out):
        raise Refusal(_("Give an answer."), "answer")


def _settle(
    change: Change, question: DeliveryQuestion, reply: Reply, *, remember: bool
) -> DeliveryAnswer:
    delivery, replacement = question.delivery, None
    if question.kind != Kind.CONFIRM:
        choices = _with_reply(_choices_behind(delivery), question, reply)
        found = _read_again(delivery, choices)
        if found.readings_sha256 != delivery.readings_sha256:
            replacement = _deliver_again(change, question, found, reply.reason)
        if remember:
            _remember(change, question, reply, found.table)
    answer = DeliveryAnswer(
        question=question,
        text=reply.text,
        left_out=reply.leave_out,
        reason=reply.reason,
        replacement=replacement,
    )
    return change.add(answer, _SETTLED(delivery=delivery), reply.reason)


def _choices_behind(delivery: Delivery) -> Choices:
    settings = msgspec.convert(delivery.settings, Settings)
    recipe = msgspec.convert(delivery.recipe, Recipe)
    options = msgspec.structs.replace(
        settings.as_options(), encoding=settings.encoding, separator=settings.separator
    )
    return Choices(
        options=options,
        columns={each.column: Target(each.channel_id, each.unit) for each in recipe.columns},
        interval=recipe.interval,
        stamps=recipe.stamps,
        repeated=recipe.repeated,
    )


def _with_reply(
    choices: Choices, question: DeliveryQuestion, reply: Reply, table: Table | None = None
) -> Choices:
    options, columns = choices.options, dict(choices.columns)
    if question.kind == Kind.TIME_ZONE:
        options = msgspec.structs.replace(options, time_zone=reply.text)
    elif question.kind == Kind.MARK:
        answered = {question.subject: cast(Counting, reply.text)}
        options = msgspec.structs.replace(
            options, marks=chosen_marks(dict(options.marks), answered)
        )
    else:
        (channel_id,) = question.channel_ids
        columns = {name: each for name, each in columns.items() if each.channel != channel_id}
        if not reply.leave_out:
            column = table.column(question.subject) if table else None
            stated = msgspec.UNSET if column is None else column.unit
            columns[question.subject] = Target(channel_id, reply.text, stated)
    return msgspec.structs.replace(choices, options=options, columns=columns)


def _read_again(delivery: Delivery, choices: Choices) -> Preview:
    if not choices.columns:
        raise Refusal(_("That is the only column. Withdraw the delivery instead."), "leave_out")
    assert delivery.file is not None
    try:
        table = FileToRead.stored(delivery.file).table(choices.options)
        found = preview(delivery.project, table, choices)
    except (ReadError, Refusal) as error:
        raise Refusal(error, "answer") from error
    if len(found.recipe.columns) < len(choices.columns) or (
        found.repeated and not choices.repeated
    ):
        message = _(
            "With this answer, %(file)s has other columns or two values for one time. Have the "
            "delivery withdrawn, and upload the file again."
        )
        raise Refusal(message % {"file": delivery}, "answer")
    return found


def _deliver_again(
    change: Change, question: DeliveryQuestion, found: Preview, reason: str
) -> Delivery:
    earlier = question.delivery
    withdraw(change, earlier, reason)
    # It must not undo a correction that was made since.
    corrected = Delivery.objects.filter(
        project=change.project,
        pk__gt=earlier.pk,
        replaces=True,
        withdrawal=None,
        start__lt=earlier.end,
        end__gt=earlier.start,
    )
    again = Delivery(
        kind=earlier.kind,
        file=earlier.file,
        logger=earlier.logger,
        replaces=earlier.replaces and not corrected.exists(),
        reason=earlier.reason,
        start=earlier.start,
        end=earlier.end,
    )
    questions = _still_open(question, found)
    counted = tally(change.project, found.readings)
    return store_import(change, again, replace(found, tally=counted, questions=questions))


def _still_open(answered: DeliveryQuestion, found: Preview) -> list[Question]:
    """The delivery's other questions, each for the time that it covers now."""
    fed = {each.channel_id for each in found.recipe.columns}
    spans = {(each.kind, each.subject): each.span_ms for each in found.questions}
    others = unanswered(answered.delivery).exclude(pk=answered.pk)
    return [
        replace(each, span_ms=spans.get((each.kind, each.subject)))
        for each in map(as_question, others)
        if fed.intersection(each.channel_ids)
    ]


def _remember(change: Change, question: DeliveryQuestion, reply: Reply, table: Table) -> None:
    delivery = question.delivery
    choices = _choices_behind(delivery)
    saved = FileMapping.objects.filter(project=change.project)
    if delivery.logger:
        name = own_mapping_name(delivery.logger)
        mappings = [each for each in saved if each == delivery.logger.mapping] or list(
            saved.filter(name=name)
        )
    else:
        name = free_name(change.project, str(delivery), table, overwrite=False)
        fed = set(question.channel_ids)
        mappings = [
            each
            for each in saved
            if is_of_same_source(each, table)
            and fed.intersection(target["channel"] for target in each.columns.values())
        ]
    for mapping in mappings:
        kept = _with_reply(choices_of(mapping), question, reply, table)
        columns = msgspec.to_builtins(kept.columns)
        options = stored_options(kept.options)
        if table.zone_overrules_file:
            options[ZONE_OVERRULES_FILE] = True
        change.update(mapping, {"options": options, "columns": columns})
    # A new mapping would pass on a time zone that is still in question.
    zone_is_open = question.kind != Kind.TIME_ZONE and unanswered(delivery).filter(
        kind=Kind.TIME_ZONE
    )
    if not mappings and not zone_is_open:
        targets = {header: Target(each.channel) for header, each in choices.columns.items()}
        choices = msgspec.structs.replace(choices, columns=targets)
        save_mapping(
            change.actor, change.project, name, table, _with_reply(choices, question, reply, table)
        )
