from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from projects.forms import members as forms
from projects.models import Membership
from projects.models.invitations import Invitation
from projects.web.api import ProjectViewSet, form_action
from projects.web.site import submit_form, takes
from projects.web.visit import signed_in_user


class MemberSerializer(serializers.ModelSerializer[Membership]):
    username = serializers.CharField(source="user.username")
    name = serializers.CharField(source="shown_name", help_text="The user name, while masked.")
    email = serializers.EmailField(source="shown_email", help_text="Empty while masked.")
    email_proven = serializers.BooleanField()
    masked = serializers.BooleanField(help_text="The person has not used the project yet.")

    class Meta:
        model = Membership
        fields = [
            "id",
            "user",
            "username",
            "name",
            "email",
            "roles",
            "revision",
            "email_proven",
            "masked",
        ]


class MemberViewSet(ProjectViewSet):
    queryset = Membership.objects.select_related("user")
    serializer_class = MemberSerializer

    create = form_action("create", forms.AddMemberForm)
    partial_update = form_action("partial_update", forms.ChangeRolesForm)
    destroy = form_action("destroy", forms.RemoveMemberForm)
    signing_rule = form_action("signing_rule", forms.SigningRuleForm, detail=False)


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    class Meta:
        model = Invitation
        fields = ["id", "email", "roles", "invited_by", "expires_at"]


class IssuedInvitationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="invitation.pk")
    link = serializers.URLField(
        help_text="Shown this once. Unlike the mailed link, it proves no address."
    )
    mailed = serializers.BooleanField()


class InvitationViewSet(ProjectViewSet):
    """Invitations that have been neither accepted nor withdrawn."""

    queryset = Invitation.objects.all()
    serializer_class = InvitationSerializer

    create = form_action("create", forms.InviteForm, returns=IssuedInvitationSerializer)
    destroy = form_action("destroy", forms.WithdrawInvitationForm)


class JoinViewSet(viewsets.ViewSet):
    @takes(forms.JoinForm, MemberSerializer, 201)
    def create(self, request: Request) -> Response:
        return submit_form(forms.JoinForm, request, MemberSerializer, 201)


class LeaveViewSet(viewsets.ViewSet):
    @takes(forms.LeaveForm)
    def create(self, request: Request, project: str) -> Response:
        user = signed_in_user(request)
        membership = get_object_or_404(Membership, user=user, project__slug=project)
        return submit_form(forms.LeaveForm, request, record=membership)
