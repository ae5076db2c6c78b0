from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from monitoring.models.questions import DeliveryAnswer, DeliveryQuestion
from monitoring.services.answers import Reply, same_questions, settle_question
from projects.models import Role
from projects.models.members import DATA_ENTRY
from projects.services.access import holders_of
from projects.web.forms import ServiceForm

Kind = DeliveryQuestion.Kind
COUNTINGS = [
    ("good", _("Good: the value counts")),
    ("estimated", _("Estimated: it counts, with a warning")),
    ("bad", _("Bad: the value is missing")),
]


class SettleQuestionForm(ServiceForm):
    roles = DATA_ENTRY
    title = _("Settle the question")
    submit_label = _("Settle")
    done_message = _("Settled. Periods with these days must be calculated again.")
    answer = forms.CharField(
        label=_("Answer"),
        required=False,
        max_length=80,
        help_text=_("A unit; good, estimated or bad for a mark; or a time zone."),
    )
    leave_out = forms.BooleanField(
        label=_("Leave this column out instead: it is not what the channel measures"),
        required=False,
    )
    reason = forms.CharField(
        label=_("How do you know?"),
        help_text=_("It is kept in the audit trail."),
        widget=forms.Textarea(attrs={"rows": 2}),
    )
    everywhere = forms.BooleanField(
        label=_("Also settle the same question on other deliveries"), required=False, initial=True
    )
    remember = forms.BooleanField(
        label=_("Keep the answer for the next file from this source"), required=False, initial=True
    )

    def prepare(self) -> None:
        question = self.record
        self.intro = format_lazy(
            "{} {}",
            question.in_words,
            _("If your answer changes the readings, the file is read again. Nothing is deleted."),
        )
        self._word_answer(question)
        is_manager = holders_of(self.project, Role.PLANT_MANAGER).filter(pk=self.user.pk).exists()
        if question.kind != Kind.UNIT or not is_manager:
            self.fields["leave_out"].widget = forms.HiddenInput()
        if count := same_questions(question).count():
            self.fields["everywhere"].label = ngettext(
                "Also settle the same question on %(count)d other delivery",
                "Also settle the same question on %(count)d other deliveries",
                count,
            ) % {"count": count}
        else:
            self.fields["everywhere"].widget = forms.HiddenInput()
            self.initial["everywhere"] = False

    def _word_answer(self, question: DeliveryQuestion) -> None:
        field = self.fields["answer"]
        if question.kind == Kind.MARK:
            self.fields["answer"] = forms.ChoiceField(
                label=_("What does the mark mean?"), choices=[("", _("Choose…")), *COUNTINGS]
            )
        elif question.kind == Kind.UNIT:
            field.label = _("The unit that the values of %s are really in") % question.subject
            field.help_text = _("Such as Nm3/h, kWh, mbar, degC or %.")
        elif question.kind == Kind.TIME_ZONE:
            field.label = _("Time zone of the file’s clock")
            field.help_text = _(
                "Such as Europe/Kyiv, or UTC+2 for a clock that keeps no summer time."
            )
        else:
            self.intro = question.in_words
            field.widget = self.fields["remember"].widget = forms.HiddenInput()
        self.mark_needed("answer")

    def save(self) -> DeliveryAnswer:
        typed = self.cleaned_data
        return settle_question(
            self.user,
            self.record,
            Reply(typed["answer"], typed["reason"], typed["leave_out"]),
            everywhere=typed["everywhere"],
            remember=typed["remember"],
        )
