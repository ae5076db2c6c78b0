"""Signing in, with a one-time code for those who have one, and resetting a password."""

import time
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.tokens import PasswordResetTokenGenerator, default_token_generator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from projects.errors import Refusal
from projects.forms.sign_in import CodeForm, NewPasswordForm, ResetRequestForm, SignInForm
from projects.models import User
from projects.services.accounts import mail_is_set_up
from projects.services.addresses import MailedResetTokens, forget_proof
from projects.services.identity import authenticator_of, confirm_code, forget_failures

AWAITING_CODE = "awaiting_code"
SECONDS_FOR_CODE = 300


class SignIn(auth_views.LoginView):
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"title": _("Sign in"), "has_no_accounts": not User.objects.exists()}
        return super().get_context_data(**kwargs) | page

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        if authenticator_of(user) is None:
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[AWAITING_CODE] = {
            "user": user.pk,
            "backend": user.backend,
            "until": time.time() + SECONDS_FOR_CODE,
            "next": self.get_success_url(),
        }
        return redirect("sign-in-code")


@method_decorator(login_not_required, name="dispatch")
class EnterCode(FormView[CodeForm]):
    form_class = CodeForm
    template_name = "registration/step.html"
    extra_context = {"title": _("Enter your one-time code"), "submit_label": _("Sign in")}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.awaited = request.session.get(AWAITING_CODE, {"until": 0})
        if self.awaited["until"] < time.time():
            return redirect("sign-in")
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: CodeForm) -> HttpResponse:
        user = User.objects.get(pk=self.awaited["user"])
        try:
            confirm_code(user, form.cleaned_data["code"])
        except Refusal as refusal:
            form.add_error(refusal.field or None, str(refusal))
            return self.form_invalid(form)
        del self.request.session[AWAITING_CODE]
        login(self.request, user, self.awaited["backend"])
        return redirect(self.awaited["next"])


class RequestReset(auth_views.PasswordResetView):
    form_class = ResetRequestForm
    template_name = "registration/reset_request.html"
    subject_template_name = "registration/reset_subject.txt"
    email_template_name = "registration/reset_mail.txt"
    success_url = reverse_lazy("sign-in")
    title = _("Reset your password")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"mail_is_set_up": mail_is_set_up()}

    def form_valid(self, form: Any) -> HttpResponse:
        if mail_is_set_up():  # or else the link goes to the server's log
            self.token_generator = MailedResetTokens()
        self.extra_email_context = {"base_url": settings.BASE_URL}
        messages.info(self.request, _("If an account has that address, a link is on its way."))
        return super().form_valid(form)


class MailedOrPrintedTokens(PasswordResetTokenGenerator):
    def check_token(self, user: Any, token: str | None) -> bool:
        kinds = (MailedResetTokens(), default_token_generator)
        return any(kind.check_token(user, token) for kind in kinds)


class ChooseNewPassword(auth_views.PasswordResetConfirmView):
    token_generator = MailedOrPrintedTokens()
    form_class = NewPasswordForm
    template_name = "registration/new_password.html"
    success_url = reverse_lazy("sign-in")
    title = _("Choose a password")

    def form_valid(self, form: Any) -> HttpResponse:
        token = self.request.session[auth_views.INTERNAL_RESET_SESSION_TOKEN]
        if not MailedResetTokens().check_token(form.user, token):
            # Whoever runs the server saw this link, so the account may have changed hands.
            forget_proof(form.user)
        forget_failures(form.user)
        messages.success(self.request, _("Your password is set. Sign in with it."))
        return super().form_valid(form)
