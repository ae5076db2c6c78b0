"""Checks as a report's reader needs them: what was found, and not what the plant should do."""

import re
from typing import NamedTuple

from msgspec.structs import replace

from calculations.engine.results import AppliedSubstitution, Check
from calculations.services.check_items import CheckItem, ShownExplanation
from calculations.services.check_texts import CheckWriter
from projects.messages import Names, in_words
from reports.dossier import Dossier

# The first release, and methodologies written for it, put their advice into the message itself.
_INSTRUCTION = re.compile(
    r"(Add|Assign|Check|Compare|Correct|Enter|Explain|Forgo|Give|Record) [a-zA-Z]|If it is a gauge"
)
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")


class PrintedCheck(NamedTuple):
    item: CheckItem
    what: str
    explanations: list[ShownExplanation]


def printed_checks(dossier: Dossier) -> list[PrintedCheck]:
    run = dossier.run
    writer = CheckWriter(run.inputs, run.methodology, run.project)
    # The same inputs give the same keys, so a check that was stored as text has a twin in words.
    twins = {check.key: check for check in dossier.calculation.results.checks}
    printed = []
    for item in dossier.check_items:
        what = item.what
        if not item.check.what:
            twin = twins.get(item.check.key)
            what = writer.text_of(twin).what if twin else with_names(what, item.check, writer.names)
        explanations = [
            shown._replace(written_for=without_instructions(shown.written_for))
            for shown in item.applying
        ]
        printed.append(PrintedCheck(item, without_instructions(what), explanations))
    return printed


def printed_substitutions(dossier: Dossier) -> list[AppliedSubstitution]:
    """Return the substitutions, described with names in place of keys."""
    run = dossier.run
    names = CheckWriter(run.inputs, run.methodology, run.project).names
    return [
        replace(each, what=None, description=in_words(each.what, names, each.description))
        for each in dossier.calculation.results.substitutions
    ]


def without_instructions(text: str) -> str:
    first, *others = _END_OF_SENTENCE.split(text)
    return " ".join([first, *(each for each in others if not _INSTRUCTION.match(each))])


def with_names(text: str, check: Check, names: Names) -> str:
    """Put names in place of a check's keys. A key that is a plain word may be meant as one."""
    subjects = [("asset", check.asset), *(("channel", key) for key in check.channels)]
    by_key = {
        key: names[kind, key]
        for kind, key in subjects
        if (kind, key) in names and not (key.isalpha() and key.islower())
    }
    return re.sub(r"\w[\w-]*", lambda word: by_key.get(word[0], word[0]), text)
