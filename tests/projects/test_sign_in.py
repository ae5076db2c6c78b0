import re
import time

import pytest
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from projects.errors import Refusal
from projects.forms.identity import SigningForm
from projects.services.identity import confirm_identity
from projects.services.members import set_signing_rule
from tests.fixtures.people import PASSWORD, api_for, client_for, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _no_pause_between_codes(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 0


def sign_in(client, name="operator", password=PASSWORD, **more):
    return client.post("/sign-in/", {"username": name, "password": password, **more})


def signed_in(client):
    return client.get("/account/").status_code == 200


def current_code(device):
    return f"{totp(device.bin_key):06d}"


def test_an_empty_instance_names_the_command_to_start_with(client):
    assert "mrv create-admin" in client.get("/sign-in/").text
    make_user("operator")
    assert "mrv create-admin" not in client.get("/sign-in/").text


@pytest.mark.parametrize("name", ["operator", "Operator", "OPERATOR@example.org"])
def test_signing_in_and_out(client, name):
    make_user("operator")
    assert sign_in(client, name, next="/notices/").url == "/notices/"
    assert signed_in(client)
    client.post("/sign-out/")
    assert not signed_in(client)


def test_five_failures_under_any_spelling_lock_the_account_until_a_reset(client, mailoutbox):
    make_user("operator")
    for name in ["operator", "Operator", "operator@example.org", "OPERATOR", "operator"]:
        sign_in(client, name, "wrong")
    locked = sign_in(client)
    assert locked.status_code == 429
    assert "15 minutes" in locked.text

    client.post("/password-reset/", {"email": "operator@example.org"})
    link = re.search(r"/password-reset/\S+", mailoutbox[0].body)[0]
    new = "another long password"
    client.post(client.get(link).url, {"new_password1": new, "new_password2": new})
    sign_in(client, password=new)
    assert signed_in(client)
    assert "used or has expired" in Client().get(link).text


def test_with_an_authenticator_the_password_alone_does_not_sign_in(client):
    device = TOTPDevice.objects.create(user=make_user("operator"))
    assert sign_in(client, next="/notices/").url == "/sign-in/code/"
    assert "code is wrong" in client.post("/sign-in/code/", {"code": "x"}).text
    assert not signed_in(client)
    assert client.post("/sign-in/code/", {"code": current_code(device)}).url == "/notices/"
    assert signed_in(client)


def test_the_code_is_awaited_for_five_minutes_only(client):
    device = TOTPDevice.objects.create(user=make_user("operator"))
    sign_in(client)
    session = client.session
    session["awaiting_code"] |= {"until": time.time() - 1}
    session.save()
    assert client.post("/sign-in/code/", {"code": current_code(device)}).url == "/sign-in/"
    assert not signed_in(client)


def test_wrong_codes_count_towards_the_lock_out(client):
    device = TOTPDevice.objects.create(user=make_user("operator"))
    for _ in range(5):
        sign_in(client)
        client.post("/sign-in/code/", {"code": "x"})
    assert "Too many" in client.post("/sign-in/code/", {"code": current_code(device)}).text


def test_enrolling_takes_the_password_and_a_code_of_the_key_shown():
    user = make_user("operator")
    client = client_for(user)
    assert "data:image/svg+xml" in client.get("/account/authenticator/").text
    device = TOTPDevice.objects.get(user=user, confirmed=False)
    for password, code in [("wrong", current_code(device)), (PASSWORD, "1")]:
        client.post("/account/authenticator/", {"password": password, "code": code})
        assert not TOTPDevice.objects.get().confirmed
    client.post("/account/authenticator/", {"password": PASSWORD, "code": current_code(device)})
    assert TOTPDevice.objects.get().confirmed


def test_a_project_can_require_a_code_and_each_works_once(project, team):
    assert confirm_identity(team.verifier, project, PASSWORD).user == team.verifier
    set_signing_rule(team.administrator, project, True)
    with pytest.raises(Refusal, match="Set one up"):
        confirm_identity(team.verifier, project, PASSWORD)
    code = current_code(TOTPDevice.objects.create(user=team.verifier))
    with pytest.raises(Refusal, match="six digits"):
        confirm_identity(team.verifier, project, PASSWORD)
    assert confirm_identity(team.verifier, project, PASSWORD, code).user == team.verifier
    with pytest.raises(Refusal, match="has been used"):
        confirm_identity(team.verifier, project, PASSWORD, code)


def test_wrong_passwords_at_signing_lock_the_account(project, team, client):
    def errors(password):
        form = SigningForm({"password": password}, user=team.verifier, project=project)
        assert not form.submit()
        return str(form.errors)

    for _ in range(5):
        assert "not your password" in errors("wrong")
    assert "Too many wrong attempts" in errors(PASSWORD)
    assert sign_in(client, "verifier").status_code == 429


def test_changing_the_password_keeps_this_browser_and_signs_out_others():
    user = make_user("operator")
    here, elsewhere = client_for(user), client_for(user)

    def change(old, new):
        fields = {"password": old, "new_password": new, "new_password_again": new}
        return here.post("/account/password/", fields)

    assert "not your password" in change("wrong", "another long password").text
    assert "too short" in change(PASSWORD, "short").text
    assert change(PASSWORD, "another long password").status_code == 302
    assert signed_in(here)
    assert not signed_in(elsewhere)


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked():
    user = make_user("operator")
    browser = client_for(user)
    shown = browser.post("/account/tokens/add/", {"name": "script", "password": PASSWORD}).text
    secret = re.search(r"fdu_[\w-]+", shown)[0]
    assert secret not in str(user.api_tokens.values()) + browser.get("/account/tokens/").text

    script = Client(headers={"Authorization": f"Token {secret}"})
    assert script.get("/api/v1/account/profile/").json()["username"] == "operator"
    address = f"/api/v1/tokens/{user.api_tokens.get().pk}/"
    assert api_for(make_user("verifier")).delete(address).status_code == 404
    assert script.delete(address).status_code == 204
    assert script.get("/api/v1/account/profile/").status_code == 401


def test_the_profile_changes_through_the_api_with_the_password():
    api = api_for(make_user("operator"))
    assert api.patch("/api/v1/account/profile/", {"full_name": "Shift A"}).status_code == 400
    changed = api.patch("/api/v1/account/profile/", {"full_name": "Shift A", "password": PASSWORD})
    assert changed.json()["full_name"] == "Shift A"
    assert changed.json()["email"] == "operator@example.org"
