"""The notices of a finding are stored as a code and values, so each reader gets their language."""

from projects.messages import from_stored
from reports.services.findings import answer_finding, assess_finding, raise_finding


def test_each_step_tells_the_other_side_by_a_code(site):
    verifier, manager = site.team.verifier, site.team.plant_manager
    values = {"period": site.period(), "kind": "CL", "title": "Which {meter}?"}
    values |= {"subject_kind": "figure", "subject": "ER"}
    finding = raise_finding(verifier, site.project, values, "Please say")
    answer_finding(manager, finding, "FT-1")
    assess_finding(verifier, finding, False, "And its serial number?", None)
    assess_finding(verifier, finding, True, "Found it", None)

    def told(user):
        notices = user.notices.filter(url=finding.get_absolute_url()).order_by("id")
        return [(from_stored(each.subject_message).code, each.subject) for each in notices]

    assert told(verifier) == [("finding.notice.answered", "CL 1: answered: Which {meter}?")]
    assert told(manager) == [
        ("finding.notice.raised", "CL 1: raised: Which {meter}?"),
        ("finding.notice.asked_again", "CL 1: asked again: Which {meter}?"),
        ("finding.notice.closed", "CL 1: closed: Which {meter}?"),
    ]
