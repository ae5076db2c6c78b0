"""Forms that ask for the password again."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.errors import Refusal
from projects.services.identity import ConfirmedIdentity, confirm_identity, confirm_password
from projects.web.forms import ServiceForm


def password_field(
    label: StrOrPromise, autocomplete: str = "current-password", help_text: StrOrPromise = ""
) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


def code_field() -> forms.CharField:
    return forms.CharField(
        label=_("One-time code"),
        help_text=_("The six digits that your authenticator app shows."),
        widget=forms.TextInput(attrs={"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )


class PasswordGuardedForm(ServiceForm):
    """Checks the password while cleaning, since a refusal in `save` rolls the count back."""

    password = password_field(_("Your password"))

    def order_fields(self, field_order: Any) -> None:
        last = ("password", "code")
        super().order_fields(field_order or [name for name in self.fields if name not in last])

    def confirm(self) -> None:
        confirm_password(self.user, self.cleaned_data["password"])

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            try:
                self.confirm()
            except Refusal as refusal:
                self.add_error(refusal.field or None, str(refusal))
        return self.cleaned_data


class SigningForm(PasswordGuardedForm):
    """Its `save` hands `self.identity` to the service that signs."""

    code = code_field()
    identity: ConfirmedIdentity

    def prepare(self) -> None:
        if not self.project.requires_one_time_code:
            del self.fields["code"]

    def confirm(self) -> None:
        password, code = self.cleaned_data["password"], self.cleaned_data.get("code", "")
        self.identity = confirm_identity(self.user, self.project, password, code)
