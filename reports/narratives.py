"""The sections of a report that people write."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.methodologies import Methodology


@dataclass(frozen=True)
class Section:
    title: StrOrPromise
    help: StrOrPromise
    expected: bool = False  # the PDF says “Not written” in its place
    carries_over: bool = True
    for_inventories: bool = True
    needs_claim: bool = False


SECTIONS = {
    "purpose": Section(
        _("Purpose and general description"),
        _("What the project does, and with what equipment."),
        expected=True,
    ),
    "implementation": Section(
        _("Implementation and operation"),
        _("The state of the plant in this period. The journal’s events are added by themselves."),
        expected=True,
        for_inventories=False,
    ),
    "deviations": Section(
        _("Deviations from the monitoring plan"),
        _("Corrections and substitutions are listed by themselves; add anything else."),
        for_inventories=False,
    ),
    "monitoring_system": Section(
        _("How the data are collected"),
        _("How readings are taken, stored and checked."),
        expected=True,
    ),
    "responsibilities": Section(
        _("Responsibilities"), _("Who does what, and how they are trained.")
    ),
    "estimate": Section(
        _("Remarks on the difference from the estimate"),
        _("Needed when the reductions exceed the design document’s estimate."),
        carries_over=False,
        needs_claim=True,
        for_inventories=False,
    ),
}


def sections_of(methodology: Methodology) -> dict[str, Section]:
    sections = sections_for(not methodology.has_meters)
    return {
        key: each
        for key, each in sections.items()
        if methodology.claims_credits or not each.needs_claim
    }


def sections_for(is_inventory: bool) -> dict[str, Section]:
    return {key: each for key, each in SECTIONS.items() if each.for_inventories or not is_inventory}
