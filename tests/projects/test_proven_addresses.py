"""Only a link that went by mail alone proves an address, and a signature says whether it did."""

import re

import pytest
from django.core import mail
from django.test import Client

from projects.errors import Refusal
from projects.models import Notice, Project, User
from projects.services import accounts, addresses, members
from projects.services.access import COMMAND_LINE
from reports.models.signatures import Signature
from reports.services.review import VERIFY
from tests.fixtures.people import PASSWORD, api_for, client_for, make_user

pytestmark = pytest.mark.django_db
INVITED = "audit@verifiers.example"
NEW_PASSWORD = "known to its holder alone"
NO_MAIL = "django.core.mail.backends.console.EmailBackend"
NEW_PROJECT = {"name": "New", "methodology_key": "acm0008-ji0077", "time_zone": "UTC"}


def mailed_path(start):
    return re.search(f"{start}\\S+", mail.outbox[-1].body)[0]


def is_proven(user):
    return User.objects.get(pk=user.pk).email_proven


def proof(link, password=NEW_PASSWORD):
    return {"link": link, "new_password": password, "new_password_again": password}


def prove(user):
    api = api_for(user)
    assert api.post("/api/v1/account/send-proof/").status_code == 204
    link = mailed_path("/account/address/")
    new = f"{NEW_PASSWORD} {len(mail.outbox)}"
    assert api.post("/api/v1/account/prove-address/", proof(link, new)).status_code == 204
    user.refresh_from_db()


def join(path):
    fields = {"full_name": "Outside verifier", "username": "outside"}
    Client().post(path, fields | {"password": PASSWORD, "password_again": PASSWORD})
    return User.objects.get(username="outside")


@pytest.fixture
def invite(django_capture_on_commit_callbacks):
    def invite(project, administrator):
        """Return the link that the inviter sees, and the one in the mail."""
        with django_capture_on_commit_callbacks(execute=True):
            fields = {"email": INVITED, "roles": ["verifier"]}
            page = client_for(administrator).post(project.url("invitation-add"), fields).text
        mailed = mailed_path("/join/")
        assert mailed not in page
        return re.search(r"/join/[\w-]+/", page)[0], mailed

    return invite


def test_the_mailed_link_proves_the_address(project, team, invite):
    assert join(invite(project, team.administrator)[1]).email_proven
    assert "that address is proven" in team.project_manager.notices.get().body


def test_an_invitation_sent_again_ends_both_earlier_links(project, team, invite):
    earlier = invite(project, team.administrator)
    shown, _mailed = invite(project, team.administrator)
    assert [Client().get(path).status_code for path in earlier] == [404, 404]
    assert not join(shown).email_proven
    assert "not proven" in team.project_manager.notices.get().body


@pytest.mark.parametrize("email", [INVITED.upper(), "own@example.org"])
def test_joining_proves_nothing_for_an_account_that_existed(project, team, invite, email):
    user = accounts.update_profile(make_user("other"), "Other", email)
    link = invite(project, team.administrator)[1]
    assert api_for(user).post("/api/v1/join/", {"link": link}).data["email_proven"] is False
    assert accounts.update_profile(user, "Other", INVITED).email_proven is False


def test_whoever_made_the_account_is_shut_out_by_the_proof(project, team, invite):
    user = join(invite(project, team.administrator)[0])  # the inviter does, and hands it over
    maker, holder = client_for(user), client_for(user)
    addresses.send_proof_link(user)
    path = mailed_path("/account/address/")

    assert holder.post(path, {"link": path}).status_code != 302
    assert "Choose a new one" in holder.post(path, proof(path, PASSWORD)).text
    assert not is_proven(user)
    holder.post(path, proof(path))

    user.refresh_from_db()
    assert user.email_proven
    assert not user.check_password(PASSWORD)
    assert [each.get("/account/").status_code for each in (maker, holder)] == [302, 200]


def test_the_inviter_cannot_verify_as_the_invited(site, invite):
    members.set_signing_rule(site.team.administrator, site.project, False, True)
    report = site.report(signatures=2)
    site.team.verifier = impostor = join(invite(site.project, site.team.administrator)[0])
    assert "Prove yours" in site.open("verifier", "report-verify", report.pk).text
    refused = site.api("verifier", "post", f"reports/{report.pk}/verify", {"password": PASSWORD})
    assert "to be proven" in refused.json()["detail"][0]

    prove(accounts.update_profile(impostor, "Outside verifier", "second@plant.example"))
    with pytest.raises(Refusal, match=f"you were invited as {INVITED}"):
        site.sign(report, VERIFY)
    accounts.update_profile(impostor, "Outside verifier", INVITED)
    with pytest.raises(Refusal, match="Prove yours"):
        site.sign(report, VERIFY)

    prove(impostor)  # which only the owner of the invited mailbox can do
    site.sign(report, VERIFY)
    accounts.update_profile(impostor, "Renamed", "later@example.org")
    (version,) = site.api("operator", "get", f"reports/{report.pk}").json()["versions"]
    assert [(each["email"], each["email_proven"]) for each in version["signatures"]] == [
        ("plant_manager@example.org", False),
        ("project_manager@example.org", False),
        (INVITED, True),
    ]
    page = site.open("operator", "report", report.pk).text
    assert f"The address {INVITED} was proven by mail." in page
    assert "The address plant_manager@example.org was not proven." in page


def test_without_the_rule_an_unproven_verifier_signs_and_it_shows(site):
    site.report(signatures=3)
    assert Signature.objects.get(step="verify").email_proven is False


def test_a_proof_link_is_for_one_account_one_address_and_one_use():
    user, other = make_user("user"), make_user("other")
    addresses.send_proof_link(user)
    path = mailed_path("/account/address/")
    accounts.update_profile(other, "Other", user.email)
    assert "another account" in client_for(other).post(path, proof(path)).text
    assert Client().post(path, proof(path)).url.startswith("/sign-in/")
    client_for(user).get(path)
    assert not is_proven(user)

    accounts.update_profile(user, "User", INVITED)
    assert "another account or address" in client_for(user).post(path, proof(path)).text
    accounts.update_profile(user, "User", "user@example.org")
    assert client_for(user).post(path, proof(path)).status_code == 302
    assert is_proven(user)
    assert not is_proven(other)
    user.refresh_from_db()
    assert "has been used" in client_for(user).post(path, proof(path)).text


@pytest.mark.parametrize("proven", [True, False])
def test_a_password_link_proves_nothing_and_a_printed_one_ends_the_proof(client, proven):
    def choose_password(path):
        new = "another long password"
        response = client.post(client.get(path).url, {"new_password1": new, "new_password2": new})
        assert response.status_code == 302

    user = make_user("user")
    if proven:
        prove(user)
    client.post("/password-reset/", {"email": user.email})
    choose_password(mailed_path("/password-reset/"))
    assert is_proven(user) is proven
    user.refresh_from_db()
    choose_password(accounts.recover_account(user, without_authenticator=False))
    assert not is_proven(user)


def test_with_no_mail_nothing_is_proven_or_required(project, team, settings):
    settings.EMAIL_BACKEND = NO_MAIL
    with pytest.raises(Refusal, match="sends no mail"):
        addresses.send_proof_link(team.verifier)
    with pytest.raises(Refusal, match="sends no mail"):
        members.set_signing_rule(COMMAND_LINE, project, False, True)
    assert "requires_proven_verifier" not in client_for(team.operator).get("/projects/new/").text


def test_the_browser_offers_the_rule_ticked_and_the_api_does_not(project, team):
    browser, api = client_for(team.administrator), api_for(team.administrator)

    def is_ticked(url):
        return bool(browser.get(url).context["form"]["requires_proven_verifier"].value())

    assert is_ticked("/projects/new/")
    assert is_ticked(project.url("signing-rule"))
    assert not api.post("/api/v1/projects/", NEW_PROJECT).data["requires_proven_verifier"]
    browser.post(project.url("signing-rule"), {})
    assert not is_ticked(project.url("signing-rule"))


def test_signers_hear_when_the_rule_is_dropped(project, team):
    api, route = api_for(team.administrator), "/api/v1/projects/mine/members/signing-rule/"
    api.post(route, {"requires_proven_verifier": True})
    api.post(route, {"requires_one_time_code": True})
    assert Project.objects.get().requires_proven_verifier
    api.post(route, {"requires_proven_verifier": False})
    told = Notice.objects.filter(subject__contains="no longer requires")
    assert {each.user for each in told} == {team.plant_manager, team.project_manager, team.verifier}
