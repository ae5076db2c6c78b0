from django.db.models import Q, QuerySet
from django_filters import BooleanFilter, FilterSet, NumberFilter
from rest_framework import serializers

from monitoring.forms.questions import SettleQuestionForm
from monitoring.models.questions import DeliveryAnswer, DeliveryQuestion
from projects.web.api import ProjectViewSet, form_action, serializer_for

AnswerSerializer = serializer_for(DeliveryAnswer)


class QuestionSerializer(serializers.ModelSerializer[DeliveryQuestion]):
    text = serializers.CharField(source="in_words")
    is_open = serializers.BooleanField()
    answer = AnswerSerializer(allow_null=True)

    class Meta:
        model = DeliveryQuestion
        exclude = ["project"]


class QuestionFilter(FilterSet):  # type: ignore[misc]
    delivery = NumberFilter()
    is_open = BooleanFilter(method="by_openness")

    def by_openness(
        self, rows: QuerySet[DeliveryQuestion], name: str, is_open: bool
    ) -> QuerySet[DeliveryQuestion]:
        still_open = Q(answer=None, delivery__withdrawal=None)
        return rows.filter(still_open if is_open else ~still_open)


class QuestionViewSet(ProjectViewSet):
    """What deliveries left open. An open one raises `delivery_in_doubt` for its days."""

    queryset = DeliveryQuestion.objects.select_related("answer", "delivery__withdrawal")
    serializer_class = QuestionSerializer
    filterset_class = QuestionFilter
    settle = form_action("settle", SettleQuestionForm, returns=AnswerSerializer)
