from django.urls import path

from projects.api.members import InvitationViewSet, JoinViewSet, LeaveViewSet, MemberViewSet
from projects.forms import members as forms
from projects.models.invitations import Invitation
from projects.views.members import Invite, Join, Leave, MemberFormPage, Members, SigningRule

site_pages = [path("join/<str:secret>/", Join.as_view(), name="join")]
project_pages = [
    path("members/", Members.as_view(), name="members"),
    path("members/add/", MemberFormPage.as_view(form_class=forms.AddMemberForm), name="member-add"),
    path(
        "members/<int:pk>/edit/",
        MemberFormPage.as_view(form_class=forms.ChangeRolesForm),
        name="member-edit",
    ),
    path(
        "members/<int:pk>/remove/",
        MemberFormPage.as_view(form_class=forms.RemoveMemberForm),
        name="member-remove",
    ),
    path("members/signing/", SigningRule.as_view(), name="signing-rule"),
    path("leave/", Leave.as_view(), name="project-leave"),
    path("invitations/add/", Invite.as_view(), name="invitation-add"),
    path(
        "invitations/<int:pk>/remove/",
        MemberFormPage.as_view(form_class=forms.WithdrawInvitationForm, model=Invitation),
        name="invitation-remove",
    ),
]
site_api = [("join", JoinViewSet)]
project_api = [
    ("members", MemberViewSet),
    ("invitations", InvitationViewSet),
    ("leave", LeaveViewSet),
]
