from django.core.management.commands import makemessages

from projects.messages import TRANSLATION_KEYWORDS


class Command(makemessages.Command):
    """Also collects the sentences of stored messages, which have markers of their own."""

    xgettext_options = [
        *makemessages.Command.xgettext_options,
        *(f"--keyword={keyword}" for keyword in TRANSLATION_KEYWORDS),
    ]
