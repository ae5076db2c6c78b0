"""Starts a project from a template plant, another project's set-up or an uploaded folder.

In each function, `details` holds the new project's own values, as for `create_project`.
"""

from collections.abc import Mapping
from typing import Any

import msgspec
import tomli_w
from django.db import transaction
from django.utils.translation import gettext as _

from monitoring.folders.archives import UploadedFolder
from monitoring.folders.description import Description, FileEntry, parse_description
from monitoring.folders.loading import DESCRIPTION, at, fill_project, import_entry, set_up_project
from monitoring.folders.plant_templates import PlantTemplate
from monitoring.folders.writing import describe
from monitoring.models.channels import Channel
from monitoring.models.mappings import FileMapping, Upload
from monitoring.readers import ReadError
from monitoring.services.channels import save_channel
from monitoring.services.mappings import ZONE_OVERRULES_FILE
from monitoring.services.uploads import add_uploads, set_aside
from projects.errors import Refusal
from projects.models import Job, Project, User
from projects.services.access import Actor, require_role
from projects.services.assets import save_asset
from projects.services.change import changing
from projects.services.files import store_file
from projects.services.jobs import Running, start_job
from projects.services.projects import create_project


@transaction.atomic
def start_from_template(
    actor: Actor, details: Mapping[str, Any], template: PlantTemplate
) -> Project:
    chosen = {"methodology_key": template.methodology, "options": dict(template.options)}
    project = create_project(actor, {**details, **chosen})
    assets = {each.key: save_asset(actor, project, each.given()) for each in template.asset}
    for each in template.channel:
        values = msgspec.structs.asdict(each) | {"asset": assets.get(each.asset)}
        save_channel(actor, project, values)
    return project


@transaction.atomic
def start_from_copy(
    actor: Actor,
    details: Mapping[str, Any],
    source: Project,
    *,
    with_parameters: bool = False,
    with_meters: bool = False,
) -> Project:
    """Nothing that happened at the other plant is copied, and no instrument's identity."""
    require_role(actor, source)
    theirs = describe(source)
    tables = {key: theirs[key] for key in ("format", "slug", "name", "methodology", "time_zone")}
    tables["asset"] = [_without(each, "in_service") for each in theirs.get("asset", [])]
    # That invoices stand in for a meter is the other plant's statement.
    tables["channel"] = [_without(each, "other_source") for each in theirs.get("channel", [])]
    if with_parameters:
        tables["parameter"] = [
            _marked_as_copy(each, source) for each in theirs.get("parameter", [])
        ]
    if with_meters:
        tables["meter"] = _meter_positions(theirs.get("meter", []))
    chosen = {"methodology_key": source.methodology_key, "options": source.options}
    project = create_project(actor, {**details, **chosen, "grid": source.grid})
    fill_project(actor, project, parse_description(tomli_w.dumps(tables).encode()))
    _copy_mappings(actor, source, project)
    return project


def _without(table: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key not in keys}


def _marked_as_copy(parameter: Mapping[str, Any], source: Project) -> dict[str, Any]:
    text = _("Copied from the project %(project)s. Its source there: %(source)s")
    return {
        **parameter,
        "source": text % {"project": source, "source": parameter.get("source", "–")},
    }


def _meter_positions(meters: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the terms of the meters that are in place now, once for each tag."""
    by_tag = {}
    for meter in meters:
        served = [each["channel"] for each in meter.get("installations", []) if "end" not in each]
        if served:
            terms = _without(meter, "serial_number", "calibrations", "is_replacement")
            by_tag[meter["tag"]] = terms | {"installations": [{"channel": key} for key in served]}
    return list(by_tag.values())


def _copy_mappings(actor: Actor, source: Project, project: Project) -> None:
    new_ids = dict(Channel.objects.filter(project=project).values_list("key", "pk"))
    ids = {each.pk: new_ids[each.key] for each in Channel.objects.filter(project=source)}
    with changing(actor, project) as change:
        for mapping in FileMapping.objects.filter(project=source):
            columns = {
                header: target | {"channel": ids[target["channel"]]}
                for header, target in mapping.columns.items()
                if target["channel"] in ids
            }
            copy = FileMapping(
                name=mapping.name,
                # This plant's clock may differ.
                options=_without(mapping.options, "time_zone", ZONE_OVERRULES_FILE),
                headers=mapping.headers,
                columns=columns,
                interval=mapping.interval,
                stamps=mapping.stamps,
            )
            if columns:
                change.add(copy)


@transaction.atomic
def start_from_folder(
    user: User, details: Mapping[str, Any], folder: UploadedFolder
) -> tuple[Project, Job | None]:
    """Return the project, and the job that imports its files. It is always a new project.

    If the job refuses a file, all of them wait among the logger files, to be imported there.
    """
    with at(DESCRIPTION):
        described: Description = parse_description(folder.description)
    slug = details.get("slug") or described.slug
    if Project.objects.filter(slug=slug).exists():
        raise Refusal(_("A project has the short name “%s”. Give this one another.") % slug, "slug")
    with at(DESCRIPTION):
        project = set_up_project(user, described, folder.read, details)
    store_file(user, project, DESCRIPTION, folder.description)
    if not described.file:
        return project, None
    files = [
        store_file(user, project, each.path, folder.read(each.path)) for each in described.file
    ]
    upload_ids = [each.pk for each in add_uploads(user, project, files)]
    entries = msgspec.to_builtins(described.file)
    title = _("Import the folder’s files")
    return project, start_job(user, project, title, import_folder_job, upload_ids, entries)


def import_folder_job(running: Running, upload_ids: list[int], entries: list[Any]) -> str:
    project = running.project
    uploads = Upload.objects.filter(project=project).in_bulk(upload_ids)
    for number, entry in enumerate(msgspec.convert(entries, list[FileEntry])):
        running.progress(number / len(entries), _("Importing %s") % entry.path)
        upload = uploads[upload_ids[number]]
        try:
            import_entry(running.actor, entry, upload.file)
        except (ReadError, Refusal) as error:
            cure = _("No file was imported. They wait under Logger files.")
            raise Refusal(f"{error} {cure}") from error
        set_aside(running.actor, upload)
    return project.url("set-up")
