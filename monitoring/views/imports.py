from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django_stubs_ext import StrOrPromise

from monitoring.array_files import in_turn
from monitoring.forms.explorer import ReadingForm
from monitoring.forms.imports import CURES, ImportForm, ImportPageForm, UploadForm
from monitoring.forms.loggers import LoggerForm
from monitoring.instants import from_ms
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping, Upload
from monitoring.plotting import lanes
from monitoring.readers import Column
from monitoring.services.channel_names import channel_names
from monitoring.services.loggers import channels_fed_by, is_silent, last_heard
from monitoring.services.questions import open_questions
from monitoring.services.uploads import waiting_uploads
from projects import formatting
from projects.errors import Refusal
from projects.models import Project, Role
from projects.models.members import DATA_ENTRY
from projects.services.waiting import PAGE_PATIENCE_S, StillWorking
from projects.web.pages import FormPage, ProjectPage

TABS = [(_("Files"), "imports"), (_("Loggers"), "loggers"), (_("Saved mappings"), "mappings")]
MOST_PLOTTED = 30


class Imports(FormPage):
    title = _("Logger files")
    section = "imports"
    template_name = "monitoring/imports/list.html"
    form_class = UploadForm
    tabs = TABS

    def needed_roles(self) -> tuple[Role, ...]:
        return DATA_ENTRY if self.request.method == "POST" else ()

    def context(self) -> dict[str, Any]:
        return {
            "may_upload": self.holds(*DATA_ENTRY),
            "waiting": waiting_uploads(self.project),
            "page_obj": self.paged(listed_deliveries(self.project, Delivery.Kind.FILE)),
        }

    def success_url(self) -> str:
        return str(self.form.result[0].get_absolute_url())


def listed_deliveries(project: Project, kind: str) -> QuerySet[Delivery]:
    rows = Delivery.objects.filter(project=project, kind=kind)
    rows = rows.annotate(in_doubt=Exists(open_questions(project).filter(delivery=OuterRef("pk"))))
    shown = rows.select_related("project", "file", "logger", "created_by", "withdrawal")
    return shown.defer("payload", "settings", "recipe", "conflicts", "problems")


class ReadsAFile(ProjectPage):
    """While a job reads the file, the page shows that job's progress."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return super().dispatch(request, *args, **kwargs)
        except StillWorking as working:
            context = self.back_to(_("Logger files")) | {
                "title": _("Reading %s") % self.record,
                "job": working.job,
                "typed": list(request.POST.dict().items()),
            }
            return render(request, "monitoring/imports/reading.html", context)


class ColumnFacts(NamedTuple):
    missing: int
    lowest: float | None
    highest: float | None

    @classmethod
    def of(cls, column: Column) -> "ColumnFacts":
        if not len(column):
            return cls(0, None, None)
        return cls(column.steps_without_value, column.values.min(), column.values.max())


class UploadPage(ReadsAFile, FormPage):
    """Posting with `preview` shows what the choices would bring, and stores nothing."""

    section = "imports"
    model = Upload
    form_class = ImportPageForm
    template_name = "monitoring/imports/upload.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" not in request.POST:
            return super().post(request, *args, **kwargs)
        # Unbound, so that columns which a new answer brings to light get their suggestions.
        typed = {name: value for name, value in request.POST.dict().items() if name != "columns"}
        self.form = ImportPageForm(
            user=self.user, project=self.project, record=self.record, initial=typed
        )
        return self.render_to_response(self.get_context_data())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        assert isinstance(self.form, ImportForm)
        context = super().get_context_data() | self.back_to(_("Logger files"))
        context["title"] = _("Import %s") % self.record
        context["column_rows"] = [
            (column, ColumnFacts.of(column), channel, unit)
            for column, channel, unit in in_turn(self.form.column_rows)
        ]
        try:
            found = self.form.preview
        except Refusal as refusal:
            return context | {"refusal": getattr(self.form.read_error, "question", refusal)}
        span_ms = [
            int(t) for each in found.table.columns if len(each) for t in each.times_ms[[0, -1]]
        ]
        return context | {
            "found": found,
            "questions": [(each, CURES[each.kind]) for each in found.questions],
            "columns_in_question": [e.subject for e in found.questions if e.kind == "unit"],
            "conflicts": with_moments(found.tally.conflicts),
            "span": [from_ms(min(span_ms)), from_ms(max(span_ms))] if span_ms else None,
            "figure": lanes(
                (found.columns or found.table.columns)[:MOST_PLOTTED], self.project.time_zone
            ),
        }


def with_moments(conflicts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [each | {"time": datetime.fromisoformat(each["time"])} for each in conflicts]


def marks_of(delivery: Delivery) -> list[tuple[str, StrOrPromise]]:
    """Each quality mark of its file, and how it was counted."""
    words = {
        "good": _("good"),
        "estimated": _("estimated"),
        "bad": _("bad"),
        "unknown": _("unknown"),
    }
    columns = [
        each for layout in delivery.settings.get("layouts", ()) for each in layout.get("marks", ())
    ]
    counted = {
        f"{column['name']}: {mark}": words[counting]
        for column in columns
        for mark, counting in column["counting"].items()
        if mark
    }
    return list(counted.items())


class DeliveryPage(ProjectPage):
    section = "imports"
    model = Delivery
    template_name = "monitoring/imports/delivery.html"

    def context(self) -> dict[str, Any]:
        delivery = self.record
        ids = [each["channel_id"] for each in delivery.recipe["columns"]]
        channels = Channel.with_removed.in_bulk(ids)
        questions = list(
            delivery.questions.select_related("answer__created_by", "answer__replacement__project")
        )
        return self.back_to(_("Logger files")) | {
            "title": str(delivery),
            "questions": questions,
            "marks": marks_of(delivery),
            "has_open_questions": any(each.is_open for each in questions),
            "answers_behind": delivery.answers_behind.select_related("question__delivery"),
            "columns": [
                (each, channels[each["channel_id"]]) for each in delivery.recipe["columns"]
            ],
            "conflicts": with_moments(delivery.conflicts),
            "may_enter": self.holds(*DATA_ENTRY),
            "waiting": waiting_uploads(self.project).filter(user=self.user).first(),
        }


class OriginalPage(ReadsAFile):
    """One reading, among the lines of its file."""

    section = "imports"
    model = Delivery
    template_name = "monitoring/imports/original.html"

    def context(self) -> dict[str, Any]:
        found = ReadingForm(self.request.GET, self.project).original(self.record, PAGE_PATIENCE_S)
        return self.back_to(str(self.record), self.record.get_absolute_url()) | {
            "title": _("Line %(line)s of %(file)s")
            % {"line": formatting.number(found.excerpt.line), "file": self.record},
            "found": found,
            "channel": Channel.with_removed.get(pk=found.mapped.channel_id),
        }


class Mappings(ProjectPage):
    title = _("Logger files")
    section = "imports"
    template_name = "monitoring/imports/mappings.html"
    tabs = TABS

    def context(self) -> dict[str, Any]:
        keys = dict(Channel.with_removed.filter(project=self.project).values_list("pk", "key"))
        names = channel_names(self.project)
        mappings = [
            (each, [(header, names[keys[to["channel"]]]) for header, to in each.columns.items()])
            for each in FileMapping.objects.filter(project=self.project)
        ]
        return {"mappings": mappings, "may_enter": self.holds(*DATA_ENTRY)}


class Loggers(ProjectPage):
    title = _("Logger files")
    section = "imports"
    template_name = "monitoring/imports/loggers.html"
    tabs = TABS

    def context(self) -> dict[str, Any]:
        loggers = [(each, at, is_silent(each, at)) for each, at in last_heard(self.project)]
        posts = listed_deliveries(self.project, Delivery.Kind.FEED)
        return {"loggers": loggers, "page_obj": self.paged(posts, 25)}


@method_decorator(never_cache, name="dispatch")
class AddLogger(FormPage):
    section = "imports"
    form_class = LoggerForm

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.form.submit():
            return self.render_to_response(self.get_context_data())
        logger, token = self.form.result
        context = {
            "title": _("The token of %s") % logger,
            "token": token,
            "channel": channels_fed_by(logger).first(),
            "address": request.build_absolute_uri(reverse("api:feed-readings")),
        }
        return render(request, "monitoring/imports/token.html", context)
