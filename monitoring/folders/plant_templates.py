"""Template plants. They hold assets and channels only: every figure must be the plant's own."""

from functools import cache
from pathlib import Path

import msgspec
from msgspec import Struct

from monitoring.folders.description import AssetEntry
from projects.methodologies.declarations import OptionValue


class TemplateChannel(Struct, frozen=True, forbid_unknown_fields=True):
    key: str
    input: str
    unit: str
    reading: str
    asset: str = ""
    journal: bool = False
    hand_interval: str = ""


class PlantTemplate(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    summary: str
    methodology: str
    asset: list[AssetEntry]
    channel: list[TemplateChannel]
    options: dict[str, OptionValue] = {}


@cache
def plant_templates() -> dict[str, PlantTemplate]:
    content = Path(__file__).with_suffix(".toml").read_bytes()
    return msgspec.toml.decode(content, type=dict[str, PlantTemplate])
