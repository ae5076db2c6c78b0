from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.forms.identity import PasswordGuardedForm, code_field, password_field
from projects.models import ApiToken, User
from projects.services import accounts, addresses
from projects.services.identity import confirm_password_and_code
from projects.web.forms import ServiceForm

PASSWORD_ADVICE = _("At least 10 characters, and neither a common password nor your name.")


def require_same(form: forms.Form, first: str, second: str) -> None:
    if not form.errors and form.cleaned_data[first] != form.cleaned_data[second]:
        form.add_error(second, _("The two passwords differ. Type both again."))


class ProfileForm(PasswordGuardedForm):
    title = _("Your profile")
    intro = _("Signatures that you have given keep the details that you had then.")

    full_name = forms.CharField(label=_("Full name"), max_length=200)
    email = forms.EmailField(
        label=_("E-mail address"),
        required=False,
        help_text=_("For notices and password resets. A new address must be proven again."),
    )
    organisation = forms.CharField(
        label=_("Organisation"),
        max_length=200,
        required=False,
        help_text=_("The company or body that you sign for. Your signatures name it."),
    )
    accreditation = forms.CharField(
        label=_("Accreditation"),
        max_length=300,
        required=False,
        help_text=_("For verifiers: who accredited your organisation, the number and the scope."),
    )

    def prepare(self) -> None:
        self.initial = {
            "full_name": str(self.user),
            "email": self.user.email,
            "organisation": self.user.organisation,
            "accreditation": self.user.accreditation,
        }

    def save(self) -> User:
        # A copy, so that a refused name does not show in the page's frame.
        user = User.objects.get(pk=self.user.pk)
        return accounts.update_profile(
            user,
            self.cleaned_data["full_name"],
            self.cleaned_data["email"],
            self.cleaned_data["organisation"],
            self.cleaned_data["accreditation"],
        )


def secret_in(link: str) -> str:
    return link.strip().rstrip("/").rpartition("/")[2]


class SendProofForm(ServiceForm):
    title = _("Prove your e-mail address")
    intro = _("We mail you a link. Once you open it, your signatures say that it is proven.")
    submit_label = _("Send the link")
    done_message = _("The link is on its way. Open it while you are signed in to this account.")

    def save(self) -> None:
        addresses.send_proof_link(self.user)


class ProveAddressForm(ServiceForm):
    title = _("Confirm your e-mail address")
    intro = _("Choose a new password, so that nobody who knew the old one can sign as you.")
    submit_label = _("This is my address")
    done_message = _("Your address is proven.")

    link = forms.CharField(label=_("The link from the mail"), widget=forms.HiddenInput)
    new_password = password_field(_("New password"), "new-password", PASSWORD_ADVICE)
    new_password_again = password_field(_("New password again"), "new-password")

    def clean(self) -> dict[str, Any]:
        require_same(self, "new_password", "new_password_again")
        return super().clean() or {}

    def save(self) -> None:
        secret = secret_in(self.cleaned_data["link"])
        addresses.prove_address(self.user, secret, self.cleaned_data["new_password"])


class PasswordChangeForm(PasswordGuardedForm):
    title = _("Change your password")
    intro = _("Your other browsers will be signed out. API tokens go on working.")
    submit_label = _("Change password")
    done_message = _("Your password is changed.")
    field_order = ["password"]

    password = password_field(_("Current password"))
    new_password = password_field(_("New password"), "new-password", PASSWORD_ADVICE)
    new_password_again = password_field(_("New password again"), "new-password")

    def clean(self) -> dict[str, Any]:
        require_same(self, "new_password", "new_password_again")
        return super().clean()

    def save(self) -> None:
        accounts.change_password(self.user, self.cleaned_data["new_password"])


class EnrolAuthenticatorForm(PasswordGuardedForm):
    title = _("Set up one-time codes")
    intro = _("From then on, signing in asks for a code from your phone as well as your password.")
    submit_label = _("Turn on")
    done_message = _("One-time codes are on.")

    code = code_field()

    def save(self) -> None:
        accounts.enrol_authenticator(self.user, self.cleaned_data["code"])


class RemoveAuthenticatorForm(PasswordGuardedForm):
    title = _("Turn off one-time codes")
    intro = _("Until you set them up again, you cannot sign in projects that require them.")
    submit_label = _("Turn off")
    done_message = _("One-time codes are off.")

    code = code_field()

    def confirm(self) -> None:
        confirm_password_and_code(
            self.user, self.cleaned_data["password"], self.cleaned_data["code"]
        )

    def save(self) -> None:
        accounts.remove_authenticator(self.user)


class TokenForm(PasswordGuardedForm):
    title = _("New API token")
    intro = _("A token can do all that you can, except that signing still needs your password.")
    submit_label = _("Create token")

    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("What will use it, such as a script's name.")
    )

    def save(self) -> dict[str, Any]:
        token, secret = accounts.issue_token(self.user, self.cleaned_data["name"])
        return {"id": token.pk, "name": token.name, "token": secret}


class RevokeTokenForm(ServiceForm):
    title = _("Revoke token")
    intro = _("Whatever uses it will be refused from now on.")
    submit_label = _("Revoke")
    done_message = _("The token is revoked.")
    record: ApiToken

    def save(self) -> None:
        accounts.revoke_token(self.record)
