"""Stores a delivery's questions and estimated readings with it, and finds the open questions."""

from collections.abc import Iterable
from typing import cast

from django.db.models import QuerySet

from monitoring.instants import from_ms, to_ms
from monitoring.models.deliveries import Delivery
from monitoring.models.questions import DeliveryQuestion, EstimatedReadings
from monitoring.questions import Kind, Question
from monitoring.services.import_questions import Estimated
from projects.messages import Message, from_stored, in_english, message_template, to_stored
from projects.models import Project
from projects.services.change import Change

_ASKED = message_template("question.asked", "Stored an open question about {delivery}")
_ESTIMATED = message_template("question.estimated", "Noted the estimated readings of {delivery}")


def open_questions(project: Project) -> QuerySet[DeliveryQuestion]:
    return DeliveryQuestion.objects.filter(project=project, answer=None, delivery__withdrawal=None)


def unanswered(delivery: Delivery) -> QuerySet[DeliveryQuestion]:
    return DeliveryQuestion.objects.filter(delivery=delivery, answer=None)


def as_question(stored: DeliveryQuestion) -> Question:
    message = from_stored(stored.message) or Message("question", template=stored.text)
    span_ms = to_ms(stored.start), to_ms(stored.end)
    kind = cast(Kind, stored.kind)
    return Question(kind, stored.subject, message, tuple(stored.channel_ids), span_ms)


def store_questions(change: Change, delivery: Delivery, questions: Iterable[Question]) -> None:
    for each in questions:
        start_ms, end_ms = each.span_ms or (to_ms(delivery.start), to_ms(delivery.end))
        question = DeliveryQuestion(
            delivery=delivery,
            kind=each.kind,
            subject=each.subject,
            message=to_stored(each.message),
            text=in_english(each.message),
            channel_ids=list(each.channel_ids),
            start=from_ms(start_ms),
            end=from_ms(max(end_ms, start_ms + 1)),  # a counter's one reading covers no time
        )
        change.add(question, _ASKED(delivery=delivery))


def store_estimated(change: Change, delivery: Delivery, estimated: Estimated) -> None:
    if estimated.readings:
        spans = {str(pk): list(map(list, own)) for pk, own in estimated.spans.items()}
        record = EstimatedReadings(delivery=delivery, spans=spans, count=estimated.readings)
        change.add(record, _ESTIMATED(delivery=delivery))


def carry_over(change: Change, earlier: Delivery, again: Delivery) -> None:
    """The same readings, delivered again, are as much in doubt and as estimated as they were."""
    store_questions(change, again, map(as_question, unanswered(earlier)))
    for each in EstimatedReadings.objects.filter(delivery=earlier):
        store_estimated(change, again, Estimated(each.spans, each.count))
