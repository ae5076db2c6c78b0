from datetime import date

import numpy as np
import pytest

from projects import messages
from projects.messages import (
    Message,
    Name,
    Quantity,
    Term,
    from_stored,
    in_english,
    in_words,
    message_template,
    plural_template,
    sentences,
    to_stored,
)
from projects.models import AuditEvent, Notice
from projects.services.audit import append_event
from projects.services.integrity import chain_faults, record_faults
from projects.services.notices import notify

READ = message_template("test.read", "{channels} read {value} on {day}.")
LATE = plural_template("test.late", "{count} meter is {state}.", "{count} meters are {state}.")
UKRAINIAN = {"late": "із запізненням", "May": "трав.", READ.text: "{day}: {channels}, {value}."}


def reading():
    channels = [Name("channel", "gas"), Name("channel", "air")]
    return READ(channels=channels, value=Quantity(np.float64(1234.56), "m3"), day=date(2024, 5, 9))


@pytest.fixture
def ukrainian(monkeypatch):
    def ngettext(singular, plural, count):
        noun = "лічильник" if count == 21 else "лічильники" if count == 3 else "лічильників"
        return f"{{count}} {noun} {{state}}."

    monkeypatch.setattr(messages, "_languages", {})
    messages.translate_with(lambda text: UKRAINIAN.get(text, text), ngettext)


def test_a_stored_message_holds_values_and_no_words():
    stored = to_stored(sentences(reading(), None, LATE(count=np.int64(1), state=Term("late"))))
    assert "meter is" not in str(stored)
    assert str(from_stored(stored)) == "gas and air read 1,235 m³ on 9 May 2024. 1 meter is late."


def test_names_take_the_place_of_keys():
    assert in_words(reading(), {("channel", "gas"): "Flare gas"}).startswith("Flare gas and air")


def test_a_message_is_shown_in_the_readers_language_with_its_plural_forms(ukrainian):
    assert str(reading()) == "9 трав. 2024: gas and air, 1,235 m³."
    nouns = [str(LATE(count=count, state=Term("late"))).split()[1] for count in (21, 3, 5)]
    assert nouns == ["лічильник", "лічильники", "лічильників"]
    assert in_english(LATE(count=21, state=Term("late"))) == "21 meters are late."


def test_the_stored_text_is_shown_for_an_unknown_code_or_other_values():
    assert in_words(Message("test.retired"), stored="As it was.") == "As it was."
    assert in_words(Message("test.read"), stored="As it was.") == "As it was."


def test_a_code_has_one_meaning():
    with pytest.raises(ValueError, match=r"test\.read"):
        message_template("test.read", "Something else.")


def test_notices_and_summaries_are_put_into_words_when_shown(project, team, ukrainian):
    notify(project, [team.operator], reading(), "Plain text")
    notice = Notice.objects.filter(user=team.operator).first()
    assert notice.subject == "gas and air read 1,235 m³ on 9 May 2024."
    assert (notice.subject_text[:7], notice.body_text) == ("9 трав.", "Plain text")

    event = AuditEvent.objects.get(pk=append_event(team.operator, project, project, reading()).pk)
    assert (event.summary, event.summary_text) == (notice.subject, notice.subject_text)
    assert "_summary" not in [field for field, _, _ in event.changes]
    assert [*chain_faults(project), *record_faults(project)] == []
    event.after = event.after.replace("1234.56", "1.0")
    assert event.compute_hash() != event.hash
