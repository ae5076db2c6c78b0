"""Opens journal events for the releases that checks have found in the readings."""

from collections.abc import Iterable

from calculations.engine.checks.labels import label
from calculations.engine.results import Check
from monitoring.instants import from_ms
from monitoring.services.releases import open_releases
from projects.methodologies import Methodology
from projects.models import Asset
from projects.services.change import Change


def is_release(check: Check, methodology: Methodology) -> bool:
    releases = methodology.metered.releases if methodology.metered else None
    return releases is not None and check.code in releases.checks


def open_found_releases(change: Change, checks: Iterable[Check], methodology: Methodology) -> None:
    for check in checks:
        if is_release(check, methodology):
            asset = Asset.objects.get(project=change.project, key=check.asset)
            stretches = [(from_ms(start), from_ms(end)) for start, end in check.spans]
            open_releases(change, asset, label(check.code, methodology, asset.kind), stretches)
