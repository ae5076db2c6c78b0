import pytest
from django.core.files.storage import default_storage

from projects.errors import Refusal
from projects.models import AuditEvent, Notice
from projects.services.files import store_file
from projects.services.jobs import start_job
from projects.services.members import change_roles
from projects.services.notices import notify
from tests.fixtures.people import api_for, client_for, make_project, staff


def needs_a_marker(running, marker):
    if not default_storage.exists(marker):
        raise Refusal("The marker is missing.")
    return running.project.url("members")


def test_a_failed_job_shows_why_and_its_owner_can_retry(project, team, run_jobs):
    job = start_job(team.operator, project, "Import", needs_a_marker, "marker")
    client, progress = client_for(team.operator), project.url("job-progress", job.pk)
    assert progress in client.get(job.get_absolute_url()).text
    run_jobs()
    assert "The marker is missing." in client.get(progress).text
    assert client_for(team.verifier).post(job.get_absolute_url()).status_code == 403

    with default_storage.open("marker", "w"):
        client.post(job.get_absolute_url())
    run_jobs()
    assert client.get(job.get_absolute_url()).url == project.url("members")
    assert client.get(progress).headers["HX-Refresh"] == "true"
    assert (
        api_for(team.operator).post(f"/api/v1/projects/mine/jobs/{job.pk}/retry/").status_code
        == 400
    )


@pytest.mark.parametrize("address", ["/p/{}/files/{}/", "/api/v1/projects/{}/files/{}/content/"])
def test_a_file_is_a_download_within_its_own_project(project, team, address):
    staff(make_project("other"))
    file = store_file(team.operator, project, "note.html", b"<b>bold</b>")
    client = client_for(team.verifier)
    response = client.get(address.format("mine", file.pk))
    assert response.getvalue() == b"<b>bold</b>"
    assert response["Content-Disposition"] == 'attachment; filename="note.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert client.get(address.format("other", file.pk)).status_code == 404


def test_the_trail_filters_and_shows_before_and_after(project, team):
    change_roles(team.administrator, team.operator.memberships.get(), ["plant_manager"])
    client = client_for(team.verifier)

    def found(**query):
        return len(client.get(project.url("audit-trail"), query).context["page_obj"])

    assert found() == 8  # the project, its crediting period, five members and the change
    assert found(user=team.administrator.pk) == 1
    assert found(record_type="projects.membership") == 6
    assert found(search="CREDITING") == 1
    assert found(last_day="2001-01-01") == 0
    event = client.get(project.url("audit-event", AuditEvent.objects.first().pk))
    assert [(c.label, c.before, c.after) for c in event.context["changes"]] == [
        ("Roles", "operator", "plant_manager")
    ]
    listed = client.get("/api/v1/projects/mine/audit-events/", {"user": team.administrator.pk})
    assert [row["before"]["roles"] for row in listed.json()["results"]] == [["operator"]]


def test_opening_a_notice_marks_it_read_for_its_addressee_alone(project, team):
    notify(project, [team.operator, team.verifier], "Logger silent", url=project.url("members"))
    address = f"/notices/{team.operator.notices.get().pk}/"
    assert client_for(team.verifier).get(address).status_code == 404
    assert client_for(team.operator).get(address).url == project.url("members")
    assert [notice.user for notice in Notice.objects.filter(read_at=None)] == [team.verifier]
    api_for(team.verifier).post("/api/v1/notices/read-all/")
    assert not Notice.objects.filter(read_at=None).exists()
