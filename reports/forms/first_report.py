"""The two forms between a first result with its meters and a report that can be submitted."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from django import forms
from django.core.validators import validate_email
from django.forms import BoundField
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from calculations.services.check_texts import CheckWriter
from calculations.services.explanations import explain
from calculations.services.runs import is_stale, start_calculation
from monitoring.models.channels import Channel
from monitoring.services.channels import save_channel
from monitoring.services.elsewhere import record_reported_elsewhere
from projects import formatting
from projects.errors import Refusal
from projects.methodologies.obligations import EligibilityPoint, EmissionSource
from projects.models import Job, Membership, Role, StoredFile, User
from projects.notation import unit_text
from projects.services import members
from projects.services.access import roles_of
from projects.services.accounts import mail_is_set_up
from projects.services.eligibility import answer_point
from projects.services.invitations import invite
from projects.services.plan import declare_absent
from projects.web.fields import AttachmentField, NumberField
from projects.web.forms import ServiceForm
from reports.models.reports import Report
from reports.services.drafts import start_report
from reports.services.quick_setup import QuickSetUp


class Section(NamedTuple):
    title: StrOrPromise
    intro: StrOrPromise
    fields: list[BoundField]


class AfterFirstResultForm(ServiceForm):
    def prepare(self) -> None:
        self.set_up = QuickSetUp(self.project)
        if self.set_up.run is None:
            raise Refusal(_("Calculate the first period before this step, under Quick set-up."))
        self.run = self.set_up.run


def _statement(label: StrOrPromise, help_text: StrOrPromise = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, widget=forms.Textarea({"rows": 2}))


class RecordsForm(AfterFirstResultForm):
    """It asks only for what the first report lacks."""

    roles = (Role.PROJECT_MANAGER,)
    title = _("Complete the records, and name who signs")
    intro = _("A report needs all of this. What you leave empty is asked again next time.")
    submit_label = _("Save and calculate again")

    def prepare(self) -> None:
        super().prepare()
        self.half_width: list[str] = []
        self._sections: list[tuple[StrOrPromise, StrOrPromise, list[str]]] = []
        self._savers: dict[str, Callable[[Any], object]] = {}
        self._ask_about_channels()
        self._ask_about_earlier_days()
        self._ask_for_statements()
        if Role.ADMINISTRATOR in roles_of(self.user, self.project):
            self._ask_for_people()

    @property
    def sections(self) -> list[Section]:
        return [
            Section(title, intro, [self[name] for name in names])
            for title, intro, names in self._sections
            if names
        ]

    def _begin(self, title: StrOrPromise, intro: StrOrPromise) -> None:
        self._sections.append((title, intro, []))

    def _ask(
        self, name: str, field: forms.Field, save: Callable[[Any], object] | None = None
    ) -> None:
        field.required = False
        self.fields[name] = field
        self._sections[-1][2].append(name)
        self.half_width.append(name)
        if save:
            self._savers[name] = save
            self.mark_needed(name)

    def _ask_about_channels(self) -> None:
        self._begin(
            _("Channels with no meter"),
            _("Import their meters first, or say here where their values come from."),
        )
        for channel in self.set_up.unmetered():
            field = forms.CharField(label=channel.display_name, max_length=200)
            field.widget.attrs["placeholder"] = _("Such as invoices or production records")
            save = partial(self._save_channel, channel, "other_source")
            self._ask(f"other_source.{channel.key}", field, save)
        self._begin(
            _("Upper limits"),
            _("The most that your plant can really reach. A higher reading earns nothing."),
        )
        for channel in self.set_up.unlimited():
            term = "max_rate" if channel.is_counter else "plausible_high"
            label = _("%(name)s, in %(unit)s")
            if channel.is_counter:
                label = _("%(name)s, greatest rise in %(unit)s an hour")
            words = {"name": channel.display_name, "unit": unit_text(channel.unit) or "1"}
            limit = NumberField(label=label % words, min_value=0)
            self._ask(f"limit.{channel.key}", limit, partial(self._save_channel, channel, term))

    def _save_channel(self, channel: Channel, term: str, value: object) -> None:
        save_channel(self.user, self.project, {term: value}, channel)

    def _ask_about_earlier_days(self) -> None:
        if not (spans := self.set_up.earlier_days()):
            return
        intro = _(
            "No period covers %s, earlier in the crediting period. Add a period for these days, "
            "or say here where they were reported."
        )
        days = "; ".join(formatting.day_span(*span) for span in spans)
        self._begin(_("Earlier days"), intro % days)
        field = forms.CharField(label=_("The report that covers them"), max_length=200)
        self._ask("elsewhere", field, self._save_earlier_days)
        self._ask("elsewhere.evidence", AttachmentField(label=_("That report")))
        self.mark_needed("elsewhere.evidence")

    def _save_earlier_days(self, reference: str) -> None:
        if not (evidence := self.cleaned_data["elsewhere.evidence"]):
            raise Refusal(_("Attach that report too."))
        for first_day, last_day in self.set_up.earlier_days():
            record_reported_elsewhere(
                self.user,
                self.project,
                first_day=first_day,
                last_day=last_day,
                reference=reference,
                evidence=evidence,
            )

    def _ask_for_statements(self) -> None:
        sources, points = self.set_up.open_sources(), self.set_up.open_points()
        if not (sources or points):
            return
        self._begin(_("Evidence"), _("It backs each statement below that has no file of its own."))
        self._ask("evidence", AttachmentField(label=_("Document, such as the design document")))
        self._begin(
            _("Emission sources with no asset"),
            _("Add each as an asset, or say why the site has none, and how that is known."),
        )
        for source in sources:
            name = f"absent.{source.key}"
            self._ask(name, _statement(source.label), partial(self._save_absence, source))
            self._ask(f"{name}.evidence", AttachmentField(label=_("Its own evidence")))
        self._begin(_("Eligibility"), _("Say how each point is met, or why it is ruled out."))
        for point in points:
            name = f"point.{point.key}"
            self._ask(name, _statement(point.label, point.text), partial(self._save_point, point))
            self._ask(f"{name}.evidence", AttachmentField(label=_("Its own evidence")))
            if point.choices:
                proofs = [("", "—"), *((str(each.value), each.label) for each in point.choices)]
                field = forms.ChoiceField(label=_("Kind of proof"), choices=proofs)
                self._ask(f"{name}.proof", field)
                self.mark_needed(f"{name}.proof")
                self.half_width.remove(f"{name}.proof")

    def _evidence_for(self, name: str) -> StoredFile:
        file: StoredFile | None = self.cleaned_data[f"{name}.evidence"]
        if not (file := file or self.cleaned_data["evidence"]):
            raise Refusal(_("Attach its evidence, or a document for all the statements."))
        return file

    def _save_absence(self, source: EmissionSource, statement: str) -> None:
        evidence = self._evidence_for(f"absent.{source.key}")
        values = {"source": source.key, "statement": statement, "evidence": evidence}
        declare_absent(self.user, self.project, values)

    def _save_point(self, point: EligibilityPoint, statement: str) -> None:
        name = f"point.{point.key}"
        values = {"point": point.key, "statement": statement, "evidence": self._evidence_for(name)}
        proof = self.cleaned_data.get(f"{name}.proof", "")
        answer_point(self.user, self.project, values | {"proof": proof})

    def _ask_for_people(self) -> None:
        intro = _(
            "The plant manager submits a report, a project manager approves it, and the verifier "
            "verifies it. No one signs two steps."
        )
        self._begin(_("Who signs"), intro)
        help_text = _("A user name. To invite someone new, use the page Members.")
        if mail_is_set_up():
            help_text = _("A user name, or an e-mail address to invite.")
        for role in self.set_up.vacant_roles():
            field = forms.CharField(label=role.label, help_text=help_text, max_length=254)
            self._ask(role.value, field, partial(self._give_role, role))

    def _give_role(self, role: Role, who: str) -> None:
        person = User.objects.filter(username__iexact=who).first()
        if person and person.may_sign_in:
            if member := Membership.objects.filter(project=self.project, user=person).first():
                members.change_roles(self.user, member, [*member.roles, role])
            else:
                members.add_member(self.user, self.project, person, [role])
            return
        with suppress(forms.ValidationError):
            validate_email(who)
            if mail_is_set_up():
                invite(self.user, self.project, who, [role])
                return
        raise Refusal(_("No account has this name. Check it, or invite them on the page Members."))

    def save(self) -> Job:
        for name, save in self._savers.items():
            if (value := self.cleaned_data[name]) not in (None, ""):
                try:
                    save(value)
                except Refusal as refusal:
                    self.add_error(name, str(refusal))
        if self.errors:
            raise Refusal(_("Correct the marked fields, then try again. What you typed is kept."))
        return start_calculation(self.user, self.run.period)


class FirstReportForm(AfterFirstResultForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Explain the warnings, and prepare the report")
    intro: StrOrPromise = _(
        "The report prints each explanation. Where you can, fix the cause instead, and calculate "
        "again."
    )
    submit_label = _("Prepare the report")
    done_message = _("The report is prepared. Read it before you submit it.")
    fingerprint = forms.CharField(
        help_text=_("Of the calculation whose checks you read. By default the latest."),
        widget=forms.HiddenInput,
    )

    def prepare(self) -> None:
        super().prepare()
        self.initial["fingerprint"] = self.run.fingerprint
        writer = CheckWriter(self.run.inputs, self.run.methodology, self.project)
        self.warnings = self.set_up.warnings()
        for check in self.warnings:
            text = writer.text_of(check)
            field = _statement(text.label, f"{text.what} {text.cause} {text.advice}")
            field.required = False
            self.fields[check.key] = field
            self.mark_needed(check.key)
        if not self.warnings:
            self.intro = _("The calculation has no warning left to explain.")

    def save(self) -> Report:
        if is_stale(self.run) or self.cleaned_data["fingerprint"] != self.run.fingerprint:
            message = _("The inputs have changed. Calculate again, then open this page anew.")
            raise Refusal(message)
        for check in self.warnings:
            if reason := self.cleaned_data[check.key]:
                explain(self.user, self.run, [check.key], reason)
        return start_report(self.user, self.run.period)
