"""The ways to start a project with more than its name, and to export its folder."""

from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from monitoring.folders.archives import UploadedFolder
from monitoring.folders.plant_templates import plant_templates
from monitoring.folders.writing import LEFT_OUT
from monitoring.services import starting
from monitoring.services.folder_export import start_folder_export
from projects import methodologies
from projects.forms.members import proven_verifier_field
from projects.forms.project import NewProjectForm
from projects.models import Job, Project
from projects.web.fields import AttachmentsField
from projects.web.forms import ServiceForm


class PreparedProjectForm(NewProjectForm):
    """What it starts from decides the methodology."""

    model_fields = ["name", "slug", "time_zone"]

    def offer_methodologies(self) -> None:
        pass


class TemplateProjectForm(PreparedProjectForm):
    intro = _(
        "A template brings assets and channels. Parameters, meters and limits are your plant’s "
        "own, so you enter them afterwards."
    )
    field_order = ["template", "name", "slug", "time_zone"]
    template = forms.ChoiceField(label=_("Template plant"), widget=forms.RadioSelect)

    def offer_methodologies(self) -> None:
        offered = methodologies.available()
        templates = {
            key: each for key, each in plant_templates().items() if each.methodology in offered
        }
        self.fields["template"].choices = [  # type: ignore[attr-defined]
            (key, format_html("{}<small>{}</small>", gettext(each.name), gettext(each.summary)))
            for key, each in templates.items()
        ]
        self.ask_for_crediting_when(
            "template",
            [key for key, each in templates.items() if offered[each.methodology].claims_credits],
        )

    def create(self, details: dict[str, Any]) -> Project:
        template = plant_templates()[self.cleaned_data["template"]]
        return starting.start_from_template(self.user, details, template)


class CopyProjectForm(PreparedProjectForm):
    intro = _(
        "It takes the other project’s methodology, assets, channels with their limits, and saved "
        "mappings. Readings, calibrations, members and reports stay behind."
    )
    field_order = ["source", "with_parameters", "with_meters", "name", "slug", "time_zone"]
    source = forms.ChoiceField(label=_("Copy the set-up of"))
    with_parameters = forms.BooleanField(
        label=_("Copy its parameters too"),
        required=False,
        help_text=_("Only if they hold for this plant. Reports say that they were copied."),
    )
    with_meters = forms.BooleanField(
        label=_("Copy its meters’ tags and terms too"),
        required=False,
        help_text=_("Without serial numbers and calibrations."),
    )

    def prepare(self) -> None:
        super().prepare()
        self.sources = {each.slug: each for each in Project.objects.visible_to(self.user)}
        choices = [("", "—"), *((slug, each.name) for slug, each in self.sources.items())]
        self.fields["source"].choices = choices  # type: ignore[attr-defined]
        if not self.sources:
            self.fields["source"].help_text = _("You are not a member of any project yet.")

    def create(self, details: dict[str, Any]) -> Project:
        typed = self.cleaned_data
        return starting.start_from_copy(
            self.user,
            details,
            self.sources[typed["source"]],
            with_parameters=typed["with_parameters"],
            with_meters=typed["with_meters"],
        )


class FolderFilesField(AttachmentsField):
    is_attachment = False  # there is no project yet to store them in


class FolderProjectForm(ServiceForm):
    title = _("New project")
    intro = _("From a project folder, such as one that was exported from another project.")
    submit_label = _("Create the project")
    done_message = _("The project is created.")
    half_width = ("name", "slug")
    folder = FolderFilesField(
        label=_("Project folder"),
        help_text=_("A ZIP archive of it, or its project.toml and its files chosen together."),
    )
    name = forms.CharField(
        label=_("Name"), required=False, max_length=200, help_text=_("By default the folder’s.")
    )
    slug = forms.SlugField(
        label=_("Short name"),
        required=False,
        max_length=80,
        help_text=_("By default the folder’s."),
    )
    requires_proven_verifier = proven_verifier_field()
    job: Job | None = None  # that imports the folder's files

    def save(self) -> Project:
        typed = self.cleaned_data
        folder = UploadedFolder([(each.name, each.read()) for each in typed["folder"]])
        own = ("name", "slug", "requires_proven_verifier")
        details = {name: typed[name] for name in own if typed.get(name)}
        project, self.job = starting.start_from_folder(self.user, details, folder)
        return project


class ExportFolderForm(ServiceForm):
    title = _("Export the project folder")
    intro = format_lazy(
        "{} {}",
        _(
            "A ZIP archive with the assets, channels, parameters, meters, certificates, "
            "substitutions, stoppages, recorded approvals and versions of the methodology. "
            "A new project can start from it."
        ),
        LEFT_OUT,
    )
    submit_label = _("Export")
    with_readings = forms.BooleanField(
        label=_("With the readings"),
        required=False,
        initial=True,
        help_text=_("Then it gives the same figures for any days."),
    )

    def save(self) -> Job:
        return start_folder_export(self.user, self.project, self.cleaned_data["with_readings"])
