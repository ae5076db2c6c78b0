from monitoring.api.questions import QuestionViewSet
from monitoring.forms.questions import SettleQuestionForm
from monitoring.models.questions import DeliveryQuestion
from projects.web.pages import form_routes

project_pages = form_routes(
    "imports", DeliveryQuestion, "imports/questions", "question", settle=SettleQuestionForm
)
project_api = [("delivery-questions", QuestionViewSet)]
