"""One form serves a page and its API action, so the two validate alike and call one service."""

from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.errors import Forbidden, Refusal
from projects.models import EditableRecord, Project, ProjectOwned, Role, StoredFile, User
from projects.services.access import holders_of
from projects.services.files import store_file
from projects.web.fields import form_field_for, offer_own


class ServiceForm(forms.Form):
    """Subclasses declare fields and `save`, which calls a service. The service checks the role;
    `roles` only spares a person from filling in a form that would be refused."""

    roles: ClassVar[tuple[Role, ...]] = ()
    title: StrOrPromise = ""
    intro: StrOrPromise = ""
    submit_label: StrOrPromise = _("Save")
    done_message: StrOrPromise = _("Saved.")
    # Fields taken from a model; a link to a stored file becomes an upload.
    model: ClassVar[type[models.Model] | None] = None
    model_fields: ClassVar[list[str]] = []
    initial: dict[str, Any]

    def __init__(
        self,
        data: Mapping[str, Any] | None = None,
        files: Any = None,
        *,
        user: User,
        project: Project,
        record: Any = None,
        initial: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(data, files, label_suffix="")
        self.user, self.project, self.record = user, project, record
        self.result: Any = None
        self.refusal: Refusal | None = None
        self.fields = self.model_form_fields() | self.fields
        if self.model and isinstance(record, self.model):
            self._start_from(record)
        self.initial |= initial or {}
        self.prepare()
        self.order_fields(self.field_order)
        self._keep_choices_in_project()

    @classmethod
    def model_form_fields(cls) -> dict[str, forms.Field]:
        model = cls.model
        return {name: form_field_for(model, name) for name in cls.model_fields} if model else {}

    def prepare(self) -> None:
        """Adapts fields, initial values and titles to the project and the record."""

    def mark_needed(self, *names: str) -> None:
        """For fields that are shown only when they are needed, and so must not say “optional”."""
        for name in names:
            self.fields[name].widget.attrs["aria-required"] = "true"

    def save(self) -> Any:
        raise NotImplementedError

    def submit(self) -> bool:
        """Validates and saves. A service's refusal becomes an error on the form."""
        if not self.is_valid():
            return False
        try:
            with transaction.atomic():
                self._store_attachments()
                self.result = self.save()
        except Forbidden:
            raise
        except Refusal as refusal:
            self.refusal = refusal
            self.add_error(refusal.field if refusal.field in self.fields else None, str(refusal))
            return False
        return True

    @property
    def values(self) -> dict[str, Any]:
        """The cleaned model fields. An upload left empty keeps the file that is there."""
        return {
            name: self.cleaned_data[name]
            for name in self.model_fields
            if name in self.fields
            and (self.cleaned_data[name] or not isinstance(self.fields[name], forms.FileField))
        }

    @property
    def seen_revision(self) -> int | None:
        return self.cleaned_data.get("revision")

    def _start_from(self, record: models.Model) -> None:
        for name in self.model_fields:
            if not isinstance(self.fields[name], forms.FileField):
                self.initial[name] = record.serializable_value(name)
            elif kept := getattr(record, name):
                self.fields[name].required = False
                self.fields[name].help_text = _("Leave empty to keep %(name)s.") % {"name": kept}
        if isinstance(record, EditableRecord | Project):
            self.fields["revision"] = forms.IntegerField(required=False, widget=forms.HiddenInput)
            self.initial["revision"] = record.revision

    def _keep_choices_in_project(self) -> None:
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                if issubclass(field.queryset.model, ProjectOwned):
                    offer_own(field, self.project)
                elif field.queryset.model is User:
                    field.queryset = field.queryset.filter(pk__in=holders_of(self.project))

    def _store_attachments(self) -> None:
        for name, value in self.cleaned_data.items():
            if getattr(self.fields.get(name), "is_attachment", False) and value:
                many = isinstance(value, list)
                self.cleaned_data[name] = (
                    list(map(self._store, value)) if many else self._store(value)
                )

    def _store(self, upload: UploadedFile[bytes]) -> StoredFile:
        return store_file(self.user, self.project, upload.name or "", upload.read())


class ReasonForm(ServiceForm):
    """For removing, withdrawing and returning: whatever needs only a reason."""

    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It is kept in the audit trail."),
        widget=forms.Textarea(attrs={"rows": 3}),
    )
