"""A signature keeps the organisation and accreditation that its signer had at the time."""

from reports.services.review import VERIFY
from tests.fixtures.people import PASSWORD, api_for


def change_profile(user, **values):
    answer = api_for(user).patch("/api/v1/account/profile/", {"password": PASSWORD, **values})
    assert answer.status_code == 200, answer.text
    return answer.json()


def test_a_signature_names_the_organisation_and_a_verifiers_accreditation(site):
    change_profile(site.team.project_manager, organisation="Mine Ltd", accreditation="None needed")
    change_profile(site.team.verifier, organisation="Audit Ltd", accreditation="Board, no. 17")
    assert change_profile(site.team.verifier, full_name="Auditor")["organisation"] == "Audit Ltd"
    report = site.report(signatures=2)
    site.sign(report, VERIFY)
    change_profile(site.team.verifier, organisation="Later employer", accreditation="")

    (version,) = site.api("operator", "get", f"reports/{report.pk}").json()["versions"]
    assert [(each["organisation"], each["accreditation"]) for each in version["signatures"]] == [
        ("", ""),
        ("Mine Ltd", ""),
        ("Audit Ltd", "Board, no. 17"),
    ]
    page = site.open("operator", "report", report.pk).text
    assert "Signed for Audit Ltd." in page and "Board, no. 17" in page
    assert "No organisation was stated." in page and "Later employer" not in page
