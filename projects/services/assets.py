from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.methodologies.declarations import AssetKind
from projects.models import Asset, Project, Role
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.plant import applicable, plant_of


def offered_kinds(project: Project) -> list[AssetKind]:
    return list(applicable(project, project.methodology.asset_kinds.values()).values())


def save_asset(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    asset: Asset | None = None,
    reason: str = "",
    revision: int | None = None,
) -> Asset:
    """`values` may hold key, kind, name, options and in_service (see `stored_spans`)."""
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if asset is not None and values.get("kind", asset.kind) != asset.kind:
            raise Refusal(_("An asset keeps its kind. Remove it and add another."), "kind")
        asset = asset or Asset()
        change.save(asset, values, reason, revision)
        _require_orderly_service(asset)
        plant_of(project)
        return asset


def remove_asset(actor: Actor, asset: Asset, reason: str) -> None:
    with changing(actor, asset.project, Role.PROJECT_MANAGER) as change:
        change.remove(asset, reason)
        plant_of(asset.project)


def _require_orderly_service(asset: Asset) -> None:
    spans = sorted((first or date.min, last or date.max) for first, last in asset.service_spans)
    if any(last < first for first, last in spans):
        raise Refusal(_("A span of service ends before it begins. Mend its days."), "in_service")
    if any(later[0] <= earlier[1] for earlier, later in pairwise(spans)):
        raise Refusal(_("Two spans of service overlap. Join them into one."), "in_service")
