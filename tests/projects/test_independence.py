"""Who may become the verifier, who hears of changed roles, and what a project learns of others."""

from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command

from projects.errors import Refusal
from projects.models import AuditEvent, Membership, Notice
from projects.services import accounts, invitations, members
from projects.services.access import COMMAND_LINE, roles_of
from projects.services.change import changing
from projects.services.integrity import record_faults
from projects.services.projects import create_project
from reports.services.review import VERIFY
from tests.fixtures.people import api_for, client_for, make_user

pytestmark = pytest.mark.django_db
MEMBERS = "/api/v1/projects/mine/members/"
NEW_PROJECT = {"name": "New", "methodology_key": "acm0008-ji0077", "time_zone": "UTC"}


@pytest.fixture
def added(project, team):
    """Someone whom the administrator added by their user name."""
    person = accounts.update_profile(make_user("u17"), "Private name", "private@example.org")
    api_for(team.administrator).post(MEMBERS, {"username": "u17", "roles": ["project_manager"]})
    return person


def all_that_shows(project, user):
    browser, api = client_for(user), api_for(user)
    urls = [project.url("members"), project.url("audit-trail"), "/notices/"]
    urls += [project.url("audit-event", event.pk) for event in AuditEvent.objects.all()]
    for member in Membership.objects.all():
        urls += [project.url(name, member.pk) for name in ("member-edit", "member-remove")]
    routes = [MEMBERS, "/api/v1/projects/mine/audit-events/", "/api/v1/notices/"]
    texts = [browser.get(url).text for url in urls] + [api.get(route).text for route in routes]
    return " ".join(texts).lower()


def test_whoever_held_another_role_cannot_become_the_verifier(project, team):
    administrator, membership = team.administrator, team.operator.memberships.get()
    with pytest.raises(Refusal, match="has held another role"):
        members.change_roles(administrator, membership, ["verifier"])
    members.remove_member(administrator, membership, "Left")
    with pytest.raises(Refusal, match="has held another role"):
        members.add_member(administrator, project, team.operator, ["verifier"])
    with pytest.raises(Refusal, match="has held another role"):
        call_command("add_member", "mine", "operator", "verifier")
    issued = invitations.invite(administrator, project, "new@example.org", ["verifier"])
    assert "has held another role" in client_for(team.operator).post(issued.path).text
    assert not roles_of(team.operator, project)


def test_a_verifier_may_return_but_not_after_another_role(project, team):
    members.remove_member(team.administrator, team.verifier.memberships.get(), "Contract ended")
    again = members.add_member(team.administrator, project, team.verifier, ["verifier"])
    members.change_roles(team.administrator, again, ["operator"])
    with pytest.raises(Refusal, match="has held another role"):
        members.change_roles(team.administrator, again, ["verifier"])


def test_a_second_account_is_no_second_person(site):
    project, team = site.project, site.team
    with pytest.raises(Refusal, match="is the address of Administrator"):
        invitations.invite(team.administrator, project, "Administrator+v@example.org", ["verifier"])
    report = site.report(signatures=2)
    accounts.update_profile(team.verifier, "Verifier", team.operator.email)
    with pytest.raises(Refusal, match="is the address of Operator"):
        site.sign(report, VERIFY)


def test_a_role_changed_under_an_earlier_release_is_caught_at_the_signature(site):
    report = site.report(signatures=2)
    with changing(COMMAND_LINE, site.project) as change:
        change.update(site.team.operator.memberships.get(), {"roles": ["verifier"]})
    site.team.verifier = site.team.operator
    with pytest.raises(Refusal, match="has held another role"):
        site.sign(report, VERIFY)


def test_signers_hear_of_every_change_of_roles(project, team):
    member = members.add_member(team.administrator, project, make_user("new"), ["operator"])
    members.change_roles(team.administrator, member, ["operator", "plant_manager"])
    members.remove_member(team.administrator, member, "Moved away")
    members.leave_project(team.operator, project)
    for signer in (team.plant_manager, team.project_manager, team.verifier):
        assert [(each.subject, each.body) for each in signer.notices.order_by("id")] == [
            ("Administrator added new as Operator", ""),
            (
                "Administrator changed the roles of new",
                "Before: Operator. Now: Operator and Plant manager.",
            ),
            ("Administrator removed new (Operator and Plant manager)", "Moved away"),
            ("Operator (Operator) left the project", ""),
        ]
    assert not Notice.objects.filter(user=team.operator).exists()


def test_name_and_address_are_masked_until_the_person_uses_the_project(project, team, added):
    members.change_roles(team.administrator, added.memberships.get(), ["plant_manager"])
    browser = client_for(added)
    notice = added.notices.last()
    assert notice.subject == "Administrator added you to the project as Project manager"
    browser.get("/")
    assert "Leave" in browser.get(f"/notices/{notice.pk}/", follow=True).text
    for member in (team.administrator, team.verifier):
        assert "private" not in all_that_shows(project, member)
    listed = api_for(team.operator).get(MEMBERS).json()["results"][-1]
    assert (listed["name"], listed["email"], listed["masked"]) == ("u17", "", True)

    browser.get(project.get_absolute_url())
    listed = api_for(team.operator).get(MEMBERS).json()["results"][-1]
    assert (listed["name"], listed["email"]) == ("Private name", "private@example.org")
    assert list(record_faults(project)) == []


def test_no_refusal_confirms_a_guess_at_a_masked_address(project, team, added):
    for roles in (["operator"], ["verifier"]):
        assert invitations.invite(team.administrator, project, added.email, roles).invitation.pk


@pytest.mark.parametrize("through", ["page", "api"])
def test_leaving_shows_nothing_and_is_not_undone_by_name(project, team, added, through):
    if through == "page":
        client_for(added).post(project.url("project-leave"))
    else:
        assert api_for(added).post("/api/v1/projects/mine/leave/").status_code == 204
    assert not roles_of(added, project)
    for member in (team.administrator, team.verifier):
        assert "private" not in all_that_shows(project, member)
    with pytest.raises(Refusal, match="Invite them"):
        members.add_member(team.administrator, project, added, ["operator"])


def test_the_last_administrator_leaves_only_a_project_they_never_used(project, team):
    with pytest.raises(Refusal, match="no administrator"):
        members.leave_project(team.administrator, project)
    unasked = make_user("unasked")
    members.add_member(team.administrator, project, unasked, ["administrator"])
    members.leave_project(team.administrator, project)
    members.leave_project(unasked, project)
    assert not roles_of(unasked, project)


def test_an_instance_can_limit_who_creates_projects(settings):
    settings.PROJECT_CREATORS = ["Founder", "nobody"]
    for name in ("other", "nobody"):
        browser = client_for(make_user(name))
        assert "/projects/new/" not in browser.get("/").text
        assert browser.post("/projects/new/", NEW_PROJECT).status_code == 403
        assert api_for(make_user(name)).post("/api/v1/projects/", NEW_PROJECT).status_code == 403
    assert api_for(make_user("founder")).post("/api/v1/projects/", NEW_PROJECT).status_code == 201
    assert create_project(COMMAND_LINE, NEW_PROJECT | {"slug": "loaded"}).pk


def test_an_upgrade_reads_from_the_trail_who_was_added_and_who_was_invited(project, team, added):
    issued = invitations.invite(team.administrator, project, "invited@example.org", ["verifier"])
    invitations.accept_invitation(make_user("invited"), issued.path.split("/")[2])
    Membership.objects.update(masked=False, invited_email="")
    import_module("projects.migrations.0005_earlier_memberships").describe_memberships(apps, None)
    assert Membership.objects.get(masked=True).user == added
    assert Membership.objects.exclude(invited_email="").get().invited_email == "invited@example.org"
