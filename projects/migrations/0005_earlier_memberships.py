"""Reads from the audit trail how each earlier member came into their project."""

import json

from django.db import migrations


def describe_memberships(apps, schema_editor):
    memberships = apps.get_model("projects", "Membership")._base_manager
    for membership in memberships.all():
        events = apps.get_model("projects", "AuditEvent")._base_manager.filter(
            project=membership.project_id
        )
        own = events.filter(record_type="projects.membership", record_id=str(membership.pk))
        added = own.order_by("sequence").first()
        if added is None or added.user_id is None:
            continue
        row = memberships.filter(pk=membership.pk)
        if not events.filter(user=membership.user_id).exists():
            row.update(masked=True)
        accepted = events.filter(
            sequence=added.sequence - 1, record_type="projects.invitation", user=membership.user_id
        ).first()
        if accepted and added.user_id == membership.user_id:
            row.update(invited_email=json.loads(accepted.after)["email"])


class Migration(migrations.Migration):
    dependencies = [("projects", "0004_proven_addresses")]
    operations = [migrations.RunPython(describe_memberships, migrations.RunPython.noop)]
