from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.errors import Refusal
from projects.forms.accounts import secret_in
from projects.forms.removal import RemovalForm
from projects.models import Membership, Role, User
from projects.services import invitations, members
from projects.web.forms import ServiceForm

DUTIES = {
    Role.OPERATOR: _("Writes the journal and uploads logger files."),
    Role.ADMINISTRATOR: _("Keeps members, meters, calibrations and logger tokens. Does not sign."),
    Role.PLANT_MANAGER: _(
        "Does an operator's work, explains checks, proposes substitutions and submits reports."
    ),
    Role.PROJECT_MANAGER: _(
        "Keeps the plan, assets, channels and parameters; approves substitutions and reports."
    ),
    Role.VERIFIER: _(
        "Reads everything, raises findings and verifies. Has never held another role here."
    ),
}


def _described_roles() -> list[tuple[str, str]]:
    return [
        (role.value, format_html("{} <small>{}</small>", role.label, duty))
        for role, duty in DUTIES.items()
    ]


class RolesForm(ServiceForm):
    roles = (Role.ADMINISTRATOR,)

    @classmethod
    def model_form_fields(cls) -> dict[str, forms.Field]:
        # Not declared on the class, where `roles` names who may use the form.
        field = forms.MultipleChoiceField(
            label=_("Roles"),
            choices=_described_roles,
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": _("Choose at least one role.")},
        )
        return {"roles": field}


class InviteForm(RolesForm):
    title: StrOrPromise = _("Invite a person")
    intro = _("They get a link with which to create an account, or to join with one they have.")
    submit_label = _("Invite")
    field_order = ["email"]

    email = forms.EmailField(label=_("E-mail address"))

    def save(self) -> invitations.Issued:
        data = self.cleaned_data
        return invitations.invite(self.user, self.project, data["email"], data["roles"])


class AddMemberForm(RolesForm):
    title: StrOrPromise = _("Add an existing account")
    intro = _(
        "For someone who already signs in to this installation. They are told, and their full "
        "name and address show once they have opened the project."
    )
    submit_label = _("Add member")
    done_message = _("The member is added.")
    field_order = ["username"]

    username = forms.CharField(label=_("User name"))

    def save(self) -> Membership:
        # Not by e-mail address: anyone can put any address on their own account.
        person = User.objects.filter(username__iexact=self.cleaned_data["username"]).first()
        if person is None or not person.may_sign_in:
            raise Refusal(_("No account has this name. Check it, or invite them."), "username")
        return members.add_member(self.user, self.project, person, self.cleaned_data["roles"])


class ChangeRolesForm(RolesForm):
    title: StrOrPromise = _("Change a member's roles")
    intro = _("Whatever their roles, no one signs two steps of a report.")
    model = Membership
    model_fields = ["roles"]

    def prepare(self) -> None:
        self.title = _("Roles of %(name)s") % {"name": self.record.shown_name}

    def save(self) -> Membership:
        roles = self.cleaned_data["roles"]
        return members.change_roles(self.user, self.record, roles, self.seen_revision)


class RemoveMemberForm(RemovalForm):
    roles = (Role.ADMINISTRATOR,)
    intro = _("They lose access at once. What they entered and signed stays, under their name.")

    def save(self) -> None:
        members.remove_member(self.user, self.record, self.cleaned_data["reason"])


class LeaveForm(ServiceForm):
    title: StrOrPromise = _("Leave a project")
    intro = _("You lose access at once. What you entered and signed stays, under your name.")
    submit_label = _("Leave")
    done_message = _("You have left the project.")
    danger = True

    def prepare(self) -> None:
        self.title = _("Leave %(project)s") % {"project": self.record.project}

    def save(self) -> None:
        members.leave_project(self.user, self.record.project)


class WithdrawInvitationForm(RemovalForm):
    roles = (Role.ADMINISTRATOR,)
    intro = _("Its link stops working.")

    def save(self) -> None:
        invitations.withdraw_invitation(self.user, self.record, self.cleaned_data["reason"])


def proven_verifier_field() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("The verifier needs a proven e-mail address"),
        required=False,
        help_text=_(
            "They prove it with a link that only their mailbox gets, so nobody in the project "
            "can sign in their name."
        ),
    )


class SigningRuleForm(ServiceForm):
    roles = (Role.ADMINISTRATOR,)
    title: StrOrPromise = _("What signing needs")
    intro = _("Signing always asks for the password again.")

    requires_one_time_code = forms.BooleanField(
        label=_("Signers also need a one-time code"),
        required=False,
        help_text=_("Each sets up an authenticator app on their account page before they sign."),
    )
    requires_proven_verifier = proven_verifier_field()

    def prepare(self) -> None:
        self.initial = {
            "requires_one_time_code": self.project.requires_one_time_code,
            "requires_proven_verifier": self.project.requires_proven_verifier,
        }

    def save(self) -> None:
        members.set_signing_rule(self.user, self.project, **self.cleaned_data)


class JoinForm(ServiceForm):
    title: StrOrPromise = _("Accept an invitation")

    link = forms.CharField(label=_("The invitation's link"))

    def save(self) -> Membership:
        return invitations.accept_invitation(self.user, secret_in(self.cleaned_data["link"]))
