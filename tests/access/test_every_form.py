"""Submits every form with sound values, and opens the pages that follow."""

import copy
from urllib.parse import urlencode

import pytest
from django import forms
from django.core.cache import cache
from django.db import transaction
from django.test import Client
from django.urls import reverse

from monitoring.folders.plant_templates import plant_templates
from monitoring.services.starting import start_from_template
from projects.models import Project
from projects.services.access import COMMAND_LINE
from tests.access.routes import all_routes
from tests.access.sound_forms import ROWS
from tests.access.table import MEMBERS, allowed_on
from tests.access.world import World
from tests.fixtures.colliery import CollierySite
from tests.fixtures.people import client_for, staff
from tests.fixtures.site import FlareSite
from tests.reports.lng_site import LngSite

FORMS = {
    route.name: route
    for route in all_routes()
    if route.method == "POST" and not route.name.startswith("api:")
}


class InventorySite(FlareSite):
    def __init__(self, folder):
        details = {"slug": "inventory", "name": "Inventory", "time_zone": "UTC"}
        template = plant_templates()["coke-inventory"]
        self.project = start_from_template(COMMAND_LINE, details, template)
        self.team = staff(self.project)


SITES = {
    "world": lambda folder: World(folder, "ours"),
    "plain": FlareSite,
    "lng": LngSite,
    "colliery": CollierySite,
    "inventory": InventorySite,
}


def test_every_form_has_a_row_of_sound_values():
    assert sorted(FORMS.keys() - ROWS.keys()) == [], "Add these to tests/access/sound_forms.py"
    assert sorted(ROWS.keys() - FORMS.keys()) == []


@pytest.mark.slow
@pytest.mark.parametrize("kind", SITES)
def test_every_form_takes_sound_values_and_leads_to_pages_that_open(kind, run_jobs, tmp_path):
    site, faults = SITES[kind](tmp_path), {}
    run_jobs()
    for name, row in ROWS.items():
        if row.site != kind:
            continue
        block = transaction.atomic()
        block._from_testcase = True  # as Django's own, inside which a durable block may open
        with block:
            try:
                submit(copy.deepcopy(site), FORMS[name], row, run_jobs)
            except Exception as fault:  # so that one run names every form that fails
                faults[name] = f"{type(fault).__name__}: {fault}"
            transaction.set_rollback(True)
        cache.clear()
    assert not faults, "\n".join(f"{name}: {fault}" for name, fault in faults.items())


def submit(site, route, row, run_jobs):
    role = row.by or min(allowed_on(route) & MEMBERS)
    client = site.client = Client() if role == "nobody" else client_for(getattr(site.team, role))
    address = address_of(site, route, row.before(site) if row.before else None)
    address += f"?{urlencode(given(row.query, site))}"
    page = client.get(address)
    assert page.status_code in (200, 405), f"its page answers {page.status_code}"
    site.form = form_on(page)
    answer = client.post(address, offered_by(site.form) | given(row.values, site))
    errors = getattr(form_on(answer), "errors", None)
    assert not errors, errors.as_text()
    assert answer.status_code == (200 if row.stays else 302), f"it answers {answer.status_code}"
    following = [] if row.stays else [answer.url]
    for job in run_jobs():
        assert not job.error, job.error
        following.append(job.result_url)
    for url in following:
        assert client.get(url, follow=True).status_code == 200, f"{url} does not open"
    if "project" in route.arguments:
        open_as_another_member(
            site, getattr(page.context and page.context.get("view"), "section", "")
        )


def open_as_another_member(site, section):
    """What one person saved must not break the lists that everyone reads."""
    reader, project = client_for(site.team.verifier), Project.objects.get(pk=site.project.pk)
    for name in filter(None, {section, "audit-trail"}):
        assert reader.get(project.url(name)).status_code == 200, f"{name} does not open"


def given(values, site):
    return values(site) if callable(values) else values


def address_of(site, route, prepared):
    if isinstance(prepared, str):
        return prepared
    if prepared is None and isinstance(site, World):
        return site.address(route)
    arguments = {"project": site.project.slug} if "project" in route.arguments else {}
    if "pk" in route.arguments:
        arguments["pk"] = (prepared or route.model.objects.filter(project=site.project).first()).pk
    return reverse(route.name, kwargs=arguments)


def form_on(response):
    form = response.context.get("form") if response.context else None
    return form if isinstance(form, forms.BaseForm) else None


def offered_by(form):
    """Return what a browser would send if nothing were typed."""
    sent = {}
    for field in form or ():
        value = field.value()
        if isinstance(field.field, forms.FileField) or value is None or value is False:
            continue
        is_a_time = isinstance(field.field, forms.DateField | forms.DateTimeField)
        sent[field.html_name] = field.field.widget.format_value(value) if is_a_time else value
    return sent
