import re
from datetime import timedelta

import pytest
from django.test import Client

from projects.errors import Forbidden, Refusal
from projects.models import AuditEvent, Membership, User
from projects.services import invitations, members
from projects.services.access import roles_of
from tests.fixtures.people import PASSWORD, api_for, client_for, make_user

NEW_ACCOUNT = {
    "full_name": "Night shift",
    "username": "night",
    "password": PASSWORD,
    "password_again": PASSWORD,
}


def invite(project, team, email="night@example.org"):
    return invitations.invite(team.administrator, project, email, ["operator"])


@pytest.mark.django_db(transaction=True)
def test_an_invitation_is_mailed_shown_and_works_once(project, team, mailoutbox):
    fields = {"email": "night@example.org", "roles": ["plant_manager", "operator"]}
    shown = client_for(team.administrator).post(project.url("invitation-add"), fields).text
    path = re.search(r"/join/[\w-]+/", shown)[0]
    assert "on its way" in shown
    mailed_path = re.search(r"/join/[\w-]+/", mailoutbox[0].body)[0]
    assert mailed_path != path

    newcomer = Client()
    assert newcomer.post(path, NEW_ACCOUNT).status_code == 302
    assert roles_of(User.objects.get(username="night"), project) == {"operator", "plant_manager"}
    assert newcomer.get(project.url("members")).status_code == 200
    for used in (path, mailed_path):
        assert Client().post(used, NEW_ACCOUNT | {"username": "second"}).status_code == 404


def test_a_refused_account_leaves_the_invitation_open(project, team, client):
    path = invite(project, team).path
    assert "is taken" in client.post(path, NEW_ACCOUNT | {"username": "verifier"}).text
    assert "differ" in client.post(path, NEW_ACCOUNT | {"password_again": "x"}).text
    assert "member of this project already" in client_for(team.verifier).post(path).text
    assert client.post(path, NEW_ACCOUNT).status_code == 302


def test_an_existing_account_joins_through_the_api(project, team):
    sent = {"email": "other@example.org", "roles": ["verifier"]}
    link = api_for(team.administrator).post("/api/v1/projects/mine/invitations/", sent).data["link"]
    assert api_for(make_user("other")).post("/api/v1/join/", {"link": link}).data["roles"] == [
        "verifier"
    ]


def test_a_link_ends_when_replaced_withdrawn_or_expired(project, team, client, monkeypatch):
    replaced, withdrawn = invite(project, team), invite(project, team)
    assert client.get(withdrawn.path).status_code == 200
    invitations.withdraw_invitation(team.administrator, withdrawn.invitation, "wrong person")
    monkeypatch.setattr(invitations, "VALID_FOR", timedelta(0))
    for issued in (replaced, withdrawn, invite(project, team)):
        assert client.get(issued.path).status_code == 404


def test_a_link_ends_with_its_inviters_role(project, team, client):
    path = invite(project, team).path
    members.add_member(team.administrator, project, make_user("successor"), ["administrator"])
    members.remove_member(team.administrator, team.administrator.memberships.get(), "left")
    assert client.get(path).status_code == 404


def test_a_removed_member_loses_access_and_keeps_their_history(project, team):
    address = project.url("member-remove", team.verifier.memberships.get().pk)
    client_for(team.administrator).post(address, {"reason": "Contract ended"})
    assert client_for(team.verifier).get(project.url("members")).status_code == 404
    assert Membership.with_removed.get(user=team.verifier).removed
    assert AuditEvent.objects.first().reason == "Contract ended"
    assert "Former member" in client_for(team.operator).get(project.url("members")).text


def test_the_last_administrator_stays(project, team):
    with pytest.raises(Refusal, match="no administrator"):
        members.remove_member(team.administrator, team.administrator.memberships.get(), "leaving")
    with pytest.raises(Refusal, match="no administrator"):
        members.change_roles(team.administrator, team.administrator.memberships.get(), ["operator"])
    assert roles_of(team.administrator, project) == {"administrator"}


def test_only_an_administrator_gives_out_roles(project, team):
    with pytest.raises(Forbidden):
        members.add_member(team.project_manager, project, make_user("other"), ["operator"])
    with pytest.raises(Forbidden):
        invitations.invite(team.project_manager, project, "other@example.org", ["operator"])


def test_members_through_the_api(project, team):
    api, address = api_for(team.administrator), "/api/v1/projects/mine/members/"
    make_user("other")
    both = api.post(address, {"username": "other", "roles": ["verifier", "operator"]})
    assert "no other role" in both.data["roles"][0]
    added = api.post(address, {"username": "other", "roles": ["operator"]}).data
    address += f"{added['id']}/"
    changed = api.patch(address, {"roles": ["plant_manager"], "revision": 1})
    assert changed.data["roles"] == ["plant_manager"]
    assert api.patch(address, {"roles": ["operator"], "revision": 1}).status_code == 409
    assert api.delete(address, {"reason": "Added by mistake"}).status_code == 204
