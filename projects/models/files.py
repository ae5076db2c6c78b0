from typing import Any

from django.core.files.storage import default_storage
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.models.base import FixedRecord


def storage_name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"


class StoredFile(FixedRecord):
    """Bytes kept under their hash. The name is the user's text and never part of a path."""

    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64, db_index=True)
    size_bytes = models.BigIntegerField()

    class Meta(FixedRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.project.url("file", self.pk)

    def read(self) -> bytes:
        with default_storage.open(storage_name(self.sha256)) as file:
            content: bytes = file.read()
        return content


def required_evidence(help_text: StrOrPromise = "") -> "models.ForeignKey[StoredFile, StoredFile]":
    return _evidence(help_text=help_text)


def optional_evidence(
    help_text: StrOrPromise = "",
) -> "models.ForeignKey[StoredFile | None, StoredFile | None]":
    return _evidence(help_text=help_text, null=True, blank=True)


def _evidence(**options: Any) -> "models.ForeignKey[Any, Any]":
    label = _("evidence")
    return models.ForeignKey(
        StoredFile, models.PROTECT, related_name="+", verbose_name=label, **options
    )
