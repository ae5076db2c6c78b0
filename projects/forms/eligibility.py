from itertools import product

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects import formatting
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import CreditingPeriod, Role
from projects.models.eligibility import EligibilityStatement, Renewal
from projects.notation import unit_text
from projects.services import renewal
from projects.services.eligibility import answer_point, eligibility_points
from projects.services.projects import update_project
from projects.web.fields import DayField, NumberField
from projects.web.forms import ServiceForm


class AnswerPointForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Answer a point of the eligibility record")
    model = EligibilityStatement
    model_fields = ["point", "proof", "statement", "evidence"]

    def prepare(self) -> None:
        points = eligibility_points(self.project)
        point = points.get(self.data.get("point") or self.initial.get("point", ""))
        choices = [(each.key, each.label) for each in ([point] if point else points.values())]
        self.fields["point"] = forms.ChoiceField(label=_("Point"), choices=choices)
        if point:
            self.title, self.intro = point.label, point.text
        if point and point.kind == "alternative":
            self.fields["statement"].label = _("Why it is ruled out")
        if point and point.choices:
            proofs = [(str(each.value), each.label) for each in point.choices]
            self.fields["proof"] = forms.ChoiceField(
                label=_("Kind of proof"), choices=proofs, widget=forms.RadioSelect
            )
        else:
            del self.fields["proof"]

    def save(self) -> EligibilityStatement:
        return answer_point(self.user, self.project, self.values, self.record, self.seen_revision)


class RenewalForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Renew the crediting period")
    submit_label = _("Confirm and renew")
    model = Renewal
    model_fields = ["statement", "evidence"]
    half_width = ("first_day", "last_day")
    field_order = ["first_day", "last_day", "confirmed"]
    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"))
    confirmed = forms.MultipleChoiceField(
        label=_("Confirm again"), widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        self.symbols = renewal.renewal_rule(self.project).parameters
        items = [(item.key, item.label) for item in renewal.confirmations(self.project)]
        self.fields["confirmed"].choices = items  # type: ignore[attr-defined]
        latest = CreditingPeriod.objects.filter(project=self.project).last()
        if latest and latest.last_day:
            self.initial.setdefault("first_day", latest.last_day + ONE_DAY)
        for symbol in self.symbols:
            declared = self.project.methodology.parameters[symbol]
            so_far = renewal.value_on(self.project, symbol, self.project.today())
            self.fields[symbol] = NumberField(
                label=f"{declared.label}, {unit_text(declared.unit)}",
                help_text=_("Today it is %s. Look up the value now in force.")
                % formatting.exact(so_far),
            )

    def save(self) -> Renewal:
        typed = self.cleaned_data
        values = {symbol: typed[symbol] for symbol in self.symbols}
        assessed = renewal.Assessment(typed["confirmed"], values, **self.values)
        return renewal.renew(
            self.user, self.project, typed["first_day"], typed["last_day"], assessed
        )


class TierGuideForm(ServiceForm):
    """Each question shows once the answer before it leads there."""

    roles = (Role.PROJECT_MANAGER,)
    title: StrOrPromise = _("Choose the tier")
    submit_label = _("Use the tier that follows")

    def prepare(self) -> None:
        if not (guide := self.project.methodology.features.tier_guide):
            raise Refusal(_("This methodology has no tiers."))
        self.guide, self.intro = guide, guide.source
        for question in guide.questions:
            field = self.fields[question.key] = forms.ChoiceField(
                label=question.text,
                help_text=question.help,
                required=False,
                choices=[
                    ("", "—"),
                    *((a, _answer(a, getattr(question, a))) for a in ("yes", "no")),
                ],
            )
            for earlier, answer in product(guide.questions, ("yes", "no")):
                if getattr(earlier, answer) == question.key:
                    field.widget.attrs["data-show-when"] = f"{earlier.key}={answer}"

    def save(self) -> None:
        questions, options = (
            {each.key: each for each in self.guide.questions},
            dict(self.project.options),
        )
        step: int | str = self.guide.questions[0].key
        answers = []
        while isinstance(step, str):
            question = questions[step]
            if not (answer := self.cleaned_data[step]):
                raise Refusal(_("Answer this question too."), step)
            answers.append(f"{question.text} {answer.capitalize()}.")
            options |= {question.sets: answer == "yes"} if question.sets else {}
            step = getattr(question, answer)
        values = {"options": options | {self.guide.option: step}}
        update_project(self.user, self.project, values, " ".join(answers))
        self.done_message = _("The project now uses Tier %d.") % step


def _answer(answer: str, leads_to: int | str) -> str:
    word = str(_("Yes") if answer == "yes" else _("No"))
    return (
        word
        if isinstance(leads_to, str)
        else _("%(answer)s: Tier %(tier)d") % {"answer": word, "tier": leads_to}
    )
