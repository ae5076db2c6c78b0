from typing import Any

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.generic import FormView
from django_otp.plugins.otp_totp.models import TOTPDevice

from projects.errors import Refusal
from projects.forms.members import DUTIES, InviteForm, LeaveForm, SigningRuleForm
from projects.forms.sign_in import NewAccountForm
from projects.models import Membership, Role, User
from projects.models.invitations import Invitation
from projects.models.members import SIGNERS
from projects.services.access import roles_of
from projects.services.accounts import create_account, mail_is_set_up
from projects.services.invitations import accept_invitation, open_invitation
from projects.web.pages import FormPage, ProjectPage
from projects.web.site import SiteFormPage


class Members(ProjectPage):
    template_name = "projects/members.html"
    title = _("Members")
    section = "members"

    def context(self) -> dict[str, Any]:
        everyone = Membership.with_removed.filter(project=self.project).select_related("user")
        current = [member for member in everyone if not member.removed]
        users = {member.user for member in current}
        held = {role for member in current for role in member.roles}
        enrolled = TOTPDevice.objects.filter(user__in=users, confirmed=True)
        return {
            "members": current,
            "may_keep": self.holds(Role.ADMINISTRATOR),
            "former": {m.user: m for m in everyone if m.user not in users}.values(),
            "invitations": Invitation.objects.filter(project=self.project),
            "enrolled": set(enrolled.values_list("user", flat=True)),
            "unfilled": [role.label for role in SIGNERS if role not in held],
            "duties": [(role.label, duty) for role, duty in DUTIES.items()],
        }


@method_decorator(never_cache, name="dispatch")
class Invite(FormPage):
    form_class = InviteForm
    section = "members"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.form.submit():
            return self.render_to_response(self.get_context_data())
        issued = self.form.result
        link = request.build_absolute_uri(issued.path)
        context = {"title": _("Invitation ready"), "issued": issued, "link": link}
        return render(request, "projects/invited.html", context)


class MemberFormPage(FormPage):
    model = Membership
    section = "members"

    def success_url(self) -> str:
        return super().success_url() if roles_of(self.user, self.project) else "/"


class SigningRule(MemberFormPage):
    form_class = SigningRuleForm

    def context(self) -> dict[str, Any]:
        # Here and not in the form, where it would also become the API's default.
        if self.project.requires_proven_verifier is None and mail_is_set_up():
            self.form.initial["requires_proven_verifier"] = True
        return {}


class Leave(SiteFormPage):
    """Outside the project's own pages, since opening one of those ends the masking."""

    form_class = LeaveForm

    def record(self) -> Membership:
        return get_object_or_404(Membership, user=self.user, project__slug=self.kwargs["project"])


@method_decorator([login_not_required, never_cache], name="dispatch")
class Join(FormView[NewAccountForm]):
    template_name = "accounts/join.html"
    form_class = NewAccountForm

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            self.invitation = open_invitation(kwargs["secret"])
            return super().dispatch(request, *args, **kwargs)
        except Refusal as refusal:
            context = {"title": _("This link cannot be used"), "refusal": refusal}
            return render(request, self.template_name, context, status=404)

    def get_initial(self) -> dict[str, Any]:
        return {"username": self.invitation.email.partition("@")[0]}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = _("Join %(project)s") % {"project": self.invitation.project}
        return super().get_context_data(title=title, invitation=self.invitation, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if isinstance(request.user, User):
            return self.welcome(accept_invitation(request.user, kwargs["secret"]))
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: NewAccountForm) -> HttpResponse:
        details = {name: form.cleaned_data[name] for name in ("username", "full_name", "password")}
        try:
            with transaction.atomic():
                user = create_account(email=self.invitation.email, **details)
                membership = accept_invitation(user, self.kwargs["secret"], account_is_new=True)
        except Refusal as refusal:
            form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
            return self.form_invalid(form)
        login(self.request, user, "projects.auth.AccountBackend")
        return self.welcome(membership)

    def welcome(self, membership: Membership) -> HttpResponse:
        roles = membership.role_labels.lower()
        messages.success(self.request, _("You have joined as %(roles)s.") % {"roles": roles})
        return redirect(membership.project)
