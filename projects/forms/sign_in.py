"""Forms for people who are not signed in yet."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.utils.translation import gettext_lazy as _

from projects.forms.accounts import PASSWORD_ADVICE, require_same
from projects.forms.identity import code_field, password_field
from projects.services.accounts import find_account


class SignInForm(auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": _("The name or the password is wrong. Check both and try again."),
    }

    username = forms.CharField(
        label=_("User name or e-mail address"),
        widget=forms.TextInput(
            attrs={"autofocus": True, "autocapitalize": "none", "autocomplete": "username"}
        ),
    )

    def clean_username(self) -> str:
        """One spelling for each account, so that all its failures are counted together."""
        typed: str = self.cleaned_data["username"]
        account = find_account(typed)
        return account.username if account else typed


class CodeForm(forms.Form):
    code = code_field()
    code.widget.attrs["autofocus"] = True


class ResetRequestForm(auth_forms.PasswordResetForm):
    email = forms.EmailField(
        label=_("E-mail address"), widget=forms.EmailInput(attrs={"autocomplete": "email"})
    )

    def get_users(self, email: str) -> Iterator[Any]:
        users: Any = super().get_users(email)
        return (user for user in users if not user.is_demo)


class NewPasswordForm(auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    new_password1 = password_field(_("New password"), "new-password", PASSWORD_ADVICE)
    new_password2 = password_field(_("New password again"), "new-password")


class NewAccountForm(forms.Form):
    full_name = forms.CharField(
        label=_("Full name"), max_length=200, help_text=_("As it should stand under a signature.")
    )
    username = auth_forms.UsernameField(label=_("User name"), max_length=150)
    password = password_field(_("Password"), "new-password", PASSWORD_ADVICE)
    password_again = password_field(_("Password again"), "new-password")

    def clean(self) -> dict[str, Any]:
        require_same(self, "password", "password_again")
        return self.cleaned_data
