"""Creates a project from its folder, through the services that the browser uses."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from django.conf import settings
from django.db import transaction
from django.utils.module_loading import import_string

from monitoring.folders.description import (
    ApprovalEntry,
    AssetEntry,
    ChannelEntry,
    Description,
    FileEntry,
    InstallationEntry,
    MeterEntry,
    ParameterEntry,
    StoppageEntry,
    SubstitutionEntry,
    parse_description,
)
from monitoring.folders.versions import add_earlier_versions
from monitoring.management.arguments import read_bytes
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.meters import Meter
from monitoring.readers import AmbiguityError, Options, Table
from monitoring.readers.settings import chosen_marks
from monitoring.services.calibrations import record_calibration
from monitoring.services.channels import save_channel
from monitoring.services.imports import Choices, Preview, import_content, import_table, read_for
from monitoring.services.journal import add_entry
from monitoring.services.mappings import save_mapping, targets_by_key, targets_by_name, with_units
from monitoring.services.meters import add_meter, install_meter
from monitoring.services.parsed_files import FileToRead
from monitoring.services.substitutions import load_substitution
from projects.errors import Refusal, unknown
from projects.models import Asset, Project, StoredFile
from projects.models.assets import stored_spans
from projects.services.access import Actor
from projects.services.assets import save_asset
from projects.services.files import store_file
from projects.services.parameters import save_parameter
from projects.services.projects import create_project, save_crediting_period, save_estimate

DESCRIPTION = "project.toml"
Named = TypeVar("Named")
ReadFile = Callable[[str], bytes]  # by its path in the folder
Imported = tuple[str, Delivery | None, Preview]


@transaction.atomic
def load_folder(
    actor: Actor, folder: Path, made_up: bool = False, **conflicts: Any
) -> tuple[Project, list[Imported]]:
    """Loading it again imports what its files have gained, and changes nothing else."""
    content = (folder / DESCRIPTION).read_bytes()
    with at(str(folder / DESCRIPTION)):
        described = parse_description(content)
        project = Project.objects.filter(slug=described.slug).first()
        if project is None:
            read = partial(_read_in, folder)
            project = set_up_project(actor, described, read, {"made_up": made_up})
            store_file(actor, project, DESCRIPTION, content)
        else:
            _require_same(project, described)
    return project, [_import(actor, project, folder, each, conflicts) for each in described.file]


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from refusal


def _require_same(project: Project, described: Description) -> None:
    stored = StoredFile.objects.filter(project=project, name=DESCRIPTION).first()
    apart = ("file", "methodology_version")
    before = parse_description(stored.read()) if stored else None
    if before is None or before.given(*apart) != described.given(*apart):
        raise Refusal(
            f"The project “{project.slug}” exists, and was set up otherwise. Change it in the "
            "browser, or give this folder another slug."
        )
    own = project.methodology.version
    asked = described.methodology_version
    if asked is not None and str(asked) not in (own, str(before.methodology_version)):
        raise Refusal(
            f"methodology_version: The project “{project.slug}” is on version {own}. Its project "
            "manager can adopt another on the page Methodology. Until then, leave this key out."
        )


def _named(known: Mapping[str, Named], what: str, key: str) -> Named | None:
    if key and key not in known:
        raise Refusal(unknown(what, key, known))
    return known.get(key)


def set_up_project(
    actor: Actor, described: Description, read: ReadFile, details: Mapping[str, Any]
) -> Project:
    """Create all but the readings. `details` take the place of the description's own."""
    names = {each.name for each in Project._meta.fields}
    values = {key: value for key, value in described.given().items() if key in names}
    values["methodology_key"] = described.methodology
    values["methodology_version"] = str(values.get("methodology_version", ""))
    project = create_project(actor, {**values, **details})
    periods = described.crediting_period
    if not periods and project.methodology.claims_credits:
        raise Refusal("Add crediting_period = { from = …, to = … }.")
    for period in periods if isinstance(periods, list) else [periods]:
        with at("crediting_period"):
            save_crediting_period(actor, project, period.first_day, period.last_day)
    with at("estimate"):
        for year, reductions_t in _by_year(described.estimate).items():
            save_estimate(actor, project, int(year), reductions_t)
    fill_project(actor, project, described, read)
    if described.earlier_version:
        with at("earlier_version"):
            add_earlier_versions(actor, project, described.earlier_version)
    return project


def fill_project(
    actor: Actor, project: Project, described: Description, read: ReadFile | None = None
) -> None:
    """Add the described plant to a new project. Without `read`, no certificate is filed."""
    _SetUp(actor, project, read).add(described)


class _SetUp:
    def __init__(self, actor: Actor, project: Project, read: ReadFile | None) -> None:
        self.actor, self.project, self.read = actor, project, read
        self.installations: list[tuple[Meter, InstallationEntry]] = []
        self.assets: dict[str, Asset] = {}
        self.meters: dict[str, Meter] = {}
        self.channels: dict[str, Channel] = {}

    def add(self, described: Description) -> None:
        # An asset may name another, which must be there first.
        assets = sorted(described.asset, key=self._names_another)
        steps: list[tuple[str, Sequence[Any], Callable[[Any], None]]] = [
            ("asset", assets, self._asset),
            ("parameter", described.parameter, self._parameter),
            ("meter", described.meter, self._meter),
            ("channel", described.channel, self._channel),
            ("installation", self.installations, self._installation),
            ("substitution", described.substitution, self._substitution),
            ("stoppage", described.stoppage, partial(self._journal_entry, downtime=True)),
            ("event", described.event, partial(self._journal_entry, downtime=False)),
            ("approval", described.approval, self._approval),
        ]
        for table, entries, add in steps:
            for number, entry in enumerate(entries, 1):
                names = (getattr(entry, key, "") for key in ("key", "tag", "symbol"))
                with at(f"{table} {next(filter(None, names), number)}"):
                    add(entry)

    def _names_another(self, entry: AssetEntry) -> bool:
        kind = self.project.methodology.asset_kinds.get(entry.kind)
        return kind is not None and any(each.type == "asset" for each in kind.options.values())

    def _asset(self, entry: AssetEntry) -> None:
        spans = stored_spans([(each.first_day, each.last_day) for each in entry.in_service])
        values = entry.given() | {"in_service": spans}
        self.assets[entry.key] = save_asset(self.actor, self.project, values)

    def _parameter(self, entry: ParameterEntry) -> None:
        values = entry.given() | {"asset": _named(self.assets, "asset", entry.asset)}
        save_parameter(self.actor, self.project, values | {"by_year": _by_year(entry.by_year)})

    def _meter(self, entry: MeterEntry) -> None:
        if entry.tag in self.meters and not entry.is_replacement:  # channels name it by its tag
            raise Refusal("Another meter has this tag. Choose another.")
        terms = entry.given("calibrations", "installations", "is_replacement")
        meter = add_meter(self.actor, self.project, **terms)
        for calibration in entry.calibrations:
            file = None
            if calibration.certificate and self.read:
                path = calibration.certificate
                file = store_file(self.actor, self.project, path, self.read(path))
            record_calibration(self.actor, meter, **calibration.given() | {"certificate": file})
        self.meters.setdefault(entry.tag, meter)
        self.installations += [(meter, each) for each in entry.installations]

    def _installation(self, pending: tuple[Meter, InstallationEntry]) -> None:
        meter, entry = pending
        with at(f"meter {meter}"):
            if not (channel := _named(self.channels, "channel", entry.channel)):
                raise Refusal("Name its channel.")
            install_meter(self.actor, meter, channel, **entry.given("channel"))

    def _approval(self, entry: ApprovalEntry) -> None:
        if not self.read:
            raise Refusal("Its evidence is not there.")
        evidence = store_file(self.actor, self.project, entry.evidence, self.read(entry.evidence))
        # Approvals belong to an app above this one, so a setting names what records them.
        import_string(settings.FOLDER_APPROVALS).add(self.actor, self.project, entry, evidence)

    def _journal_entry(self, entry: StoppageEntry, downtime: bool) -> None:
        values = entry.given("start", "end") | {"downtime": downtime}
        times = {"at": entry.start, "ended_at": entry.end}
        asset = _named(self.assets, "asset", entry.asset)
        add_entry(self.actor, self.project, {**values, **times, "asset": asset})

    def _channel(self, entry: ChannelEntry) -> None:
        values = entry.given("meter") | {"asset": _named(self.assets, "asset", entry.asset)}
        channel = self.channels[entry.key] = save_channel(self.actor, self.project, values)
        if meter := _named(self.meters, "meter", entry.meter):
            install_meter(self.actor, meter, channel)

    def _substitution(self, entry: SubstitutionEntry) -> None:
        load_substitution(
            self.actor,
            self.project,
            entry.first_day or date(1900, 1, 2),
            entry.last_day or date(2200, 1, 1),
            **entry.given("first_day", "last_day", "asset", "target", "channel", "reference"),
            asset=_named(self.assets, "asset", entry.asset),
            target=_named(self.channels, "channel", entry.target),
            channel=_named(self.channels, "channel", entry.channel),
            reference_first_day=entry.reference.first_day,
            reference_last_day=entry.reference.last_day,
        )


def _by_year(values: dict[str, float]) -> dict[str, float]:
    if odd := [year for year in values if not re.fullmatch(r"(19|2[01])\d\d", year)]:
        raise Refusal(f"“{odd[0]}” is not a year. Write it like 2012.")
    return values


def _read_in(folder: Path, path: str) -> bytes:
    return read_bytes(_file_in(folder, path))


def _file_in(folder: Path, path: str) -> Path:
    file = folder / path.replace("\\", "/")
    if not file.resolve().is_relative_to(folder.resolve()) and not file.is_symlink():
        raise Refusal(f"{folder / DESCRIPTION}: {path} lies outside the folder. Move it in.")
    return file


def _import(
    actor: Actor, project: Project, folder: Path, entry: FileEntry, conflicts: dict[str, Any]
) -> Imported:
    file = _file_in(folder, entry.path)
    name, content = str(file), read_bytes(file)
    table, choices = _read_entry(project, entry, name, content, str(folder / DESCRIPTION))
    choices = msgspec.structs.replace(choices, **conflicts)
    delivery, found = import_content(actor, project, name, content, table, choices)
    if delivery or not found.questions:  # else the saved one may hold the answers
        save_mapping(actor, project, entry.path, table, choices)
    return name, delivery, found


def import_entry(actor: Actor, entry: FileEntry, file: StoredFile) -> None:
    """Import a file of an uploaded folder. It is parsed in a process of its own."""
    project = file.project
    table, choices = _read_entry(project, entry, file.name, FileToRead.stored(file), DESCRIPTION)
    import_table(actor, file, table, choices)
    save_mapping(actor, project, entry.path, table, choices)


def _read_entry(
    project: Project, entry: FileEntry, name: str, content: bytes | FileToRead, described_in: str
) -> tuple[Table, Choices]:
    stated = {key: getattr(entry, key) for key in Options.__struct_fields__}
    options = Options(**stated | {"marks": chosen_marks(entry.marks)})
    try:
        table = read_for(project, name, content, options)
    except AmbiguityError as error:
        raise Refusal(f"{error} That is a key of its [[file]] in {DESCRIPTION}.") from error
    channels = list(Channel.objects.filter(project=project))
    with at(f"{described_in}: file {entry.path}"):
        given = targets_by_key(table, entry.columns, channels)
        columns = with_units(table, targets_by_name(table, channels, given), entry.units)
    choices = Choices(
        options=options, columns=columns, interval=entry.interval, stamps=entry.stamps
    )
    return table, choices
