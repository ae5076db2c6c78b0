"""A run's checks in the reader's language, with names in place of keys."""

import json
from collections import Counter
from functools import cached_property
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import get_language, gettext
from msgspec.structs import replace

from calculations.engine.checks.labels import label
from calculations.engine.formulas.findings import DECLARED
from calculations.engine.inputs import Channel, Inputs
from calculations.engine.results import Check
from calculations.services.check_hints import HINTS, Hint
from monitoring.naming import default_name
from monitoring.services.channel_names import channel_names
from projects.messages import Message, Names, in_words, mapped
from projects.methodologies import Methodology, catalogue, declarations
from projects.methodologies.wording import worded
from projects.models import Project
from projects.notation import chemical


class CheckText(NamedTuple):
    label: str
    what: str  # is wrong; all that a report's reader needs
    cause: str
    advice: str


class CheckWriter:
    def __init__(
        self, inputs: Inputs, methodology: Methodology, project: Project | None = None
    ) -> None:
        """Without the project, channels go by their default names."""
        self._inputs, self._methodology, self._project = inputs, methodology, project
        self._kinds = {asset.key: asset.kind for asset in inputs.assets}

    @cached_property
    def names(self) -> Names:
        assets = {asset.key: asset.name or asset.key for asset in self._inputs.assets}
        channels = {each.key: self._channel_name(each, assets) for each in self._inputs.channels}
        uses = Counter(channels.values())
        of_today = channel_names(self._project) if self._project else {}
        return {
            **{("asset", key): name for key, name in assets.items()},
            **{
                ("channel", key): of_today.get(key, name if uses[name] == 1 else f"{name} [{key}]")
                for key, name in channels.items()
            },
            **{
                ("input", key): _shown(each.label) for key, each in self._methodology.inputs.items()
            },
            **{
                ("parameter", symbol): f"{_shown(each.label)} ({symbol})"
                for symbol, each in self._methodology.parameters.items()
            },
        }

    def text_of(self, check: Check) -> CheckText:
        hint = HINTS.get(check.code, Hint())
        title = label(check.code, self._methodology, self._kinds.get(check.asset, ""))
        what = in_words(check.what, self.names, check.message)
        cause, advice = in_words(check.cause, self.names), in_words(check.advice, self.names)
        if declared := self._declaration(check):
            # A methodology's wording may have been improved since the run was stored.
            title = declared.label
            what = self._reworded(check, declared.message, whole=True) or what
            if not check.cause or check.cause.code == DECLARED:  # else the engine found the slip
                cause = self._reworded(check, declared.cause) or cause
            advice = self._reworded(check, declared.advice) or advice
        return CheckText(
            gettext(title),
            what,
            cause or str(hint.cause),
            "" if check.waived else advice or str(hint.advice),
        )

    def _channel_name(self, channel: Channel, assets: dict[str, str]) -> str:
        asset = assets.get(channel.asset, "")
        return default_name(
            self._methodology, channel.input, asset, channel.pollutant, channel.journal
        )

    def _declaration(self, check: Check) -> declarations.Check | None:
        """Return the methodology's rule that raised a check, if only one can have."""
        kind = self._kinds.get(check.asset, "")
        rules = [
            rule
            for rule in self._methodology.checks
            if rule.code == check.code and (not rule.assets or kind in rule.assets)
        ]
        if rules and check.topic:
            facts = json.loads(check.topic)
            rules = [
                rule for rule in rules if isinstance(facts, list) and [rule.symbol] == facts[:1]
            ]
        return self._newest_words.get(_identity(rules[0]), rules[0]) if len(rules) == 1 else None

    @cached_property
    def _newest_words(self) -> dict[tuple[object, ...], declarations.Check]:
        """A released file cannot change, so a rule is worded as its newest version words it."""
        later = catalogue.later_versions(self._methodology)
        rules = worded(later[-1], get_language()).checks if later else ()
        return {_identity(rule): rule for rule in rules}

    def _reworded(self, check: Check, template: str, *, whole: bool = False) -> str:
        """Fill a template with the check's values. Return "" if it needs others."""
        if not template or (whole and not check.what):
            return ""
        found: list[Message] = []

        def reword(message: Message) -> Message:
            if message.code != DECLARED:
                return message
            found.append(replace(message, template=template))
            return found[-1]

        what = mapped(check.what, Message, reword) if check.what else None
        if check.what and not found:
            return ""  # the engine raised it, under a code that the methodology uses too
        sentence = found[0] if found else Message(DECLARED, {}, template)
        return in_words(what if whole else sentence, self.names)


def _identity(rule: declarations.Check) -> tuple[object, ...]:
    return rule.code, rule.label, rule.condition, rule.assets


def _shown(declared_label: str) -> str:
    return chemical(str(capfirst(gettext(declared_label))))
