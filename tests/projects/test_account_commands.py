import io
import re

import pytest
from django.core.management import call_command
from django_otp.plugins.otp_totp.models import TOTPDevice

from projects.errors import Refusal
from projects.models import User
from projects.services.access import roles_of
from tests.fixtures.people import PASSWORD, make_project, make_user

pytestmark = pytest.mark.django_db


def choose_password(client, output):
    link = re.search(r"/password-reset/\S+", output)[0]
    new = "another long password"
    client.post(client.get(link).url, {"new_password1": new, "new_password2": new})
    return new


def test_the_first_administrator_takes_over_only_projects_without_members(
    project, team, monkeypatch
):
    loaded = make_project("loaded")
    monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD + "\n"))
    call_command("create_admin", "admin", "--password-stdin")
    admin = User.objects.get(username="admin")
    assert admin.check_password(PASSWORD)
    assert roles_of(admin, loaded) == {"administrator", "project_manager"}
    assert not roles_of(admin, project)


def test_with_no_terminal_a_link_sets_the_password(client, capsys):
    call_command("create_admin", "admin")
    assert not User.objects.get().has_usable_password()
    password = choose_password(client, capsys.readouterr().out)
    assert User.objects.get().check_password(password)


@pytest.mark.parametrize(
    ("name", "password", "cause"),
    [("admin", "short", "too short"), ("Operator", PASSWORD, "taken"), ("a b", PASSWORD, "valid")],
)
def test_a_bad_account_is_refused(monkeypatch, name, password, cause):
    make_user("operator")
    monkeypatch.setattr("sys.stdin", io.StringIO(password))
    with pytest.raises(Refusal, match=cause):
        call_command("create_admin", name, "--password-stdin")


def test_recovery_keeps_the_authenticator_unless_told(client, capsys):
    TOTPDevice.objects.create(user=make_user("operator"))
    call_command("recover_account", "operator")
    password = choose_password(client, capsys.readouterr().out)
    assert User.objects.get().check_password(password)
    assert TOTPDevice.objects.exists()
    call_command("recover_account", "operator", "--remove-authenticator")
    assert not TOTPDevice.objects.exists()
    with pytest.raises(Refusal, match="Did you mean “operator”"):
        call_command("recover_account", "oprator")


def test_add_member_adds_to_the_roles_held(project, team):
    call_command("add_member", "mine", "operator", "plant_manager")
    assert roles_of(team.operator, project) == {"operator", "plant_manager"}
    with pytest.raises(Refusal, match="no other role"):
        call_command("add_member", "mine", "verifier", "operator")
