"""The parts of a recorded sample and of a verification statement that are stored as JSON."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import Literal, NamedTuple, Self

from msgspec import Struct

SAME_WITHIN = 1e-9  # relative: a value that was copied from the screen agrees


class SampleRow(Struct, frozen=True, kw_only=True, omit_defaults=True):
    number: int  # from 1
    channel: str
    start: datetime
    end: datetime
    value: float
    unit: str
    delivery: int
    file: int | None
    tonnes: float | None = None  # that rest on it; only in a weighted sample
    ticked: bool = False
    found: float | None = None  # at the source, in the same unit
    note: str = ""

    @property
    def result(self) -> Literal["unchecked", "agrees", "differs"]:
        if not self.ticked:
            return "unchecked"
        if self.found is None or math.isclose(self.found, self.value, rel_tol=SAME_WITHIN):
            return "agrees"
        return "differs"


class Tally(NamedTuple):
    drawn: int
    checked: int
    agreeing: int
    differing: int

    @classmethod
    def of(cls, rows: Sequence[SampleRow]) -> Self:
        results = [row.result for row in rows]
        agreeing, differing = results.count("agrees"), results.count("differs")
        return cls(len(rows), agreeing + differing, agreeing, differing)


class StatedFinding(Struct, frozen=True, kw_only=True):
    name: str
    kind: str
    title: str
    is_closed: bool
    effect_t: float | None
    last_word: str  # the verifier's


class StatedMateriality(Struct, frozen=True, kw_only=True):
    percent: float
    scheme: str = ""  # none where the verifier chose the share
    threshold_t: float | None = None  # none in an inventory, which has no one total


class Examination(Struct, frozen=True, kw_only=True):
    """As it stood at the signature, although a finding can be reopened later."""

    sample_ids: list[int]
    findings: list[StatedFinding]
    materiality: StatedMateriality | None
    open_effect_t: float
    closed_effect_t: float
