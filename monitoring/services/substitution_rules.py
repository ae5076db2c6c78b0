"""What each rule needs. Messages name fields by their keys, as a project folder does."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from monitoring.models.channels import Channel
from monitoring.models.substitutions import STANDING, Substitution
from monitoring.models.substitutions import SubstitutionRule as Rule
from projects.errors import Refusal, did_you_mean
from projects.methodologies import units
from projects.methodologies.declarations import Input
from projects.methodologies.methodology import Methodology
from projects.models import Project

TERMS: dict[str, tuple[str, ...]] = {
    Rule.JOURNAL: ("target", "channel"),
    Rule.CONFIDENCE: ("target",),
    Rule.CONSTANT: ("target", "value", "unit"),
    Rule.FROM_POWER: ("asset", "channel", "reference_first_day", "reference_last_day"),
    Rule.EXCLUDE: ("target",),
}
ALL_TERMS = tuple(dict.fromkeys(name for names in TERMS.values() for name in names))


def rules_of(methodology: Methodology) -> list[Rule]:
    offered = {
        Rule.FROM_POWER: methodology.features.methane_from_power is not None,
        Rule.CONFIDENCE: any(each.confidence_group for each in methodology.inputs.values()),
    }
    return [rule for rule in Rule if offered.get(rule, True)]


def validate_substitution(project: Project, proposal: Substitution) -> None:
    rules = [rule.value for rule in rules_of(project.methodology)]
    if proposal.rule not in rules:
        message = _("This methodology has no rule “%(rule)s”. Its rules are %(rules)s.")
        message %= {"rule": proposal.rule, "rules": ", ".join(rules)}
        raise Refusal(message + did_you_mean(proposal.rule, rules), "rule")
    if proposal.end <= proposal.start:
        raise Refusal(_("The end must lie after the start."), "end")
    _require_terms(proposal)
    if validate_rule := _VALIDATORS.get(proposal.rule):
        validate_rule(project.methodology, proposal)
    _require_no_twin(project, proposal)


def _require_terms(proposal: Substitution) -> None:
    for name in ALL_TERMS:
        given = getattr(proposal, name) not in (None, "")
        words = {"rule": proposal.rule, "name": name.replace("_", " ")}
        if name in TERMS[proposal.rule] and not given:
            raise Refusal(_("The rule %(rule)s needs its %(name)s.") % words, name)
        if given and name not in TERMS[proposal.rule]:
            raise Refusal(_("The rule %(rule)s takes no %(name)s. Leave it out.") % words, name)


def _require_no_twin(project: Project, proposal: Substitution) -> None:
    same = {"rule": proposal.rule, "target": proposal.target, "asset": proposal.asset}
    twins = Substitution.objects.filter(project=project, state__in=STANDING, **same)
    if twin := twins.filter(start__lt=proposal.end, end__gt=proposal.start).first():
        message = _("This rule already covers %s. Withdraw that one, or choose another time.")
        raise Refusal(message % twin, "start")


def _input_of(methodology: Methodology, channel: Channel | None) -> Input:
    assert channel is not None  # _require_terms has seen to it
    return methodology.input_for(channel.input, channel.unit, channel.reading)


def _validate_journal(methodology: Methodology, proposal: Substitution) -> None:
    target, source = proposal.target, proposal.channel
    assert target and source
    names = {"source": source.display_name, "target": target.display_name}
    if not source.journal or source == target:
        message = _("Choose a channel that is read by hand, other than %(target)s.")
        raise Refusal(message % names, "channel")
    same_input = _input_of(methodology, source).key == _input_of(methodology, target).key
    if not same_input or (source.pollutant, source.gauge) != (target.pollutant, target.gauge):
        raise Refusal(_("%(source)s does not measure what %(target)s does.") % names, "channel")
    _require_same_asset(source, target.asset_id)


def _validate_confidence(methodology: Methodology, proposal: Substitution) -> None:
    assert proposal.target
    if not _input_of(methodology, proposal.target).confidence_group:
        message = _("This rule fills only gas flow or methane share, and %s is neither.")
        raise Refusal(message % proposal.target.display_name, "target")


def _validate_constant(methodology: Methodology, proposal: Substitution) -> None:
    target, unit = proposal.target, proposal.unit
    assert target and proposal.value is not None
    declared = _input_of(methodology, target)
    try:
        # What accumulates may be given per hour, or as the total of the whole span.
        reading = (
            "level" if declared.kind == "level" or units.compatible(unit, declared.unit) else "rate"
        )
        value = units.channel_conversion(unit, reading, declared.unit).apply(proposal.value)
    except units.UnitError as error:
        message = _("%(target)s needs a unit like %(example)s, not %(unit)s.")
        words = {"target": target.display_name, "example": target.unit, "unit": unit}
        raise Refusal(message % words, "unit") from error
    too_low = declared.minimum is not None and value < declared.minimum and not target.gauge
    if too_low or (declared.maximum is not None and value > declared.maximum):
        message = _("%s cannot take this value. Check it and its unit.")
        raise Refusal(message % target.display_name, "value")


def _validate_from_power(methodology: Methodology, proposal: Substitution) -> None:
    feature, asset, source = (
        methodology.features.methane_from_power,
        proposal.asset,
        proposal.channel,
    )
    first, last = proposal.reference_first_day, proposal.reference_last_day
    assert feature and asset and source and first and last
    if asset.kind not in feature.kinds:
        message = _("This rule is for an asset of the kind %(kinds)s, which %(asset)s is not.")
        raise Refusal(message % {"kinds": ", ".join(feature.kinds), "asset": asset}, "asset")
    if source.input != feature.power:
        message = _("%s does not measure power. Choose one that does.")
        raise Refusal(message % source.display_name, "channel")
    _require_same_asset(source, asset.pk)
    if last < first:
        raise Refusal(_("The last reference day lies before the first."), "reference_last_day")


def _require_same_asset(source: Channel, asset_id: int | None) -> None:
    if asset_id and source.asset_id not in (None, asset_id):
        message = _("%(source)s belongs to another asset, %(asset)s.")
        raise Refusal(message % {"source": source.display_name, "asset": source.asset}, "channel")


_VALIDATORS: dict[str, Callable[[Methodology, Substitution], None]] = {
    Rule.JOURNAL: _validate_journal,
    Rule.CONFIDENCE: _validate_confidence,
    Rule.CONSTANT: _validate_constant,
    Rule.FROM_POWER: _validate_from_power,
}
