from django.urls import path

from monitoring.api.journal import JournalViewSet
from monitoring.forms.figures import FiguresForm
from monitoring.forms.journal import EntryForm, RoundForm, StrikeOutForm
from monitoring.forms.releases import NoticeSentForm
from monitoring.forms.rounds import RoundTimesForm
from monitoring.models.journal import JournalEntry
from monitoring.views.journal import EntryPage, Journal, JournalExport, JournalFormPage, Thumbnail
from monitoring.views.sheets import SheetPage
from projects.web.pages import FormPage, form_routes

entry = JournalFormPage.as_view(form_class=EntryForm)
round_sheet = JournalFormPage.as_view(
    form_class=RoundForm, template_name="monitoring/journal/round.html"
)
new_entry = SheetPage.as_view(form_class=EntryForm, template_name="monitoring/journal/sheet.html")
new_round = SheetPage.as_view(form_class=RoundForm, template_name="monitoring/journal/round.html")
round_times = FormPage.as_view(form_class=RoundTimesForm, section="journal")
figures = JournalFormPage.as_view(
    form_class=FiguresForm, template_name="monitoring/journal/figures.html"
)

project_pages = [
    path("journal/", Journal.as_view(), name="journal"),
    path("journal/export/", JournalExport.as_view(), name="journal-export"),
    path("journal/add/", new_entry, name="journal-add"),
    path("journal/round/", new_round, name="journal-round"),
    path("journal/round-times/", round_times, name="round-times"),
    path("journal/photos/<int:pk>/", Thumbnail.as_view(), name="journal-thumbnail"),
    path("journal/figures/", figures, name="journal-figures"),
    path("journal/<int:pk>/", EntryPage.as_view(), name="journal-entry"),
    path("journal/<int:pk>/amend/", entry, name="journal-amend"),
    path("journal/<int:pk>/amend-round/", round_sheet, name="journal-round-amend"),
    *form_routes(
        "journal",
        JournalEntry,
        "journal",
        "journal",
        strike_out=StrikeOutForm,
        notified=NoticeSentForm,
    ),
]
project_api = [("journal", JournalViewSet)]
