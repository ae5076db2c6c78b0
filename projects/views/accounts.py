from base64 import b32encode
from textwrap import wrap
from typing import Any

import segno
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from projects.forms import accounts as forms
from projects.models import ApiToken, Membership
from projects.services.accounts import mail_is_set_up, pending_authenticator
from projects.services.identity import authenticator_of
from projects.web.site import SiteFormPage, SitePage


class Account(SitePage):
    template_name = "accounts/account.html"

    def context(self) -> dict[str, Any]:
        return {
            "title": _("Your account"),
            "authenticator": authenticator_of(self.user),
            "may_prove": bool(self.user.email) and not self.user.email_proven and mail_is_set_up(),
            "memberships": Membership.objects.filter(user=self.user).select_related("project"),
        }


class SendProof(SiteFormPage):
    template_name = "accounts/address.html"
    form_class = forms.SendProofForm


@method_decorator(never_cache, name="dispatch")
class ProveAddress(SiteFormPage):
    """Opening the link changes nothing, as mail scanners open links too."""

    template_name = "accounts/address.html"
    form_class = forms.ProveAddressForm

    def context(self) -> dict[str, Any]:
        self.form.initial["link"] = self.kwargs["secret"]
        return super().context()

    def saved(self) -> HttpResponse:
        update_session_auth_hash(self.request, self.user)
        return super().saved()


class ChangePassword(SiteFormPage):
    form_class = forms.PasswordChangeForm

    def saved(self) -> HttpResponse:
        update_session_auth_hash(self.request, self.user)
        return super().saved()


@method_decorator(never_cache, name="dispatch")
class EnrolAuthenticator(SiteFormPage):
    template_name = "accounts/enrol.html"
    form_class = forms.EnrolAuthenticatorForm

    def context(self) -> dict[str, Any]:
        device = pending_authenticator(self.user)
        return super().context() | {
            "qr_code": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
            "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
        }


class Tokens(SitePage):
    template_name = "accounts/tokens.html"

    def context(self) -> dict[str, Any]:
        return {"title": _("API tokens"), "tokens": self.user.api_tokens.all()}


@method_decorator(never_cache, name="dispatch")
class NewToken(SiteFormPage):
    form_class = forms.TokenForm
    back = "tokens"

    def saved(self) -> HttpResponse:
        # Shown in this response rather than after a redirect, so that no session stores it.
        context = {"title": _("Your new token"), "issued": self.form.result}
        return render(self.request, "accounts/new_token.html", context)


class RevokeToken(SiteFormPage):
    form_class = forms.RevokeTokenForm
    back = "tokens"

    def record(self) -> ApiToken:
        return get_object_or_404(self.user.api_tokens, pk=self.kwargs["pk"])
