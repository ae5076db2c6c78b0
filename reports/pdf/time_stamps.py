"""Asks an RFC 3161 authority for the time stamp that keeps a seal valid after its certificate."""

from aiohttp import ClientResponseError
from asn1crypto import cms
from django.conf import settings
from django.utils.translation import gettext as _
from pyhanko.sign.timestamps import HTTPTimeStamper, TimestampRequestError

from projects.errors import Refusal
from reports.pdf.certificate import time_authority

PATIENCE_S = 10  # for each request; a seal makes three


class Authority(HTTPTimeStamper):
    """It refuses, as a document is issued once and could never get its time stamp later."""

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
            stamped = token["content"]["encap_content_info"]["content"].parsed
            digest = stamped["message_imprint"]["hashed_message"].native
        except TimestampRequestError as error:
            raise _refusal(_reason(error)) from error
        except (ValueError, TypeError, KeyError) as error:
            raise _refusal(_("its answer is not a time stamp")) from error
        if digest != message_digest:
            raise _refusal(_("its time stamp is for another document"))
        return token


def configured_authority() -> Authority | None:
    if not settings.SEAL_TIMESTAMP_URL:
        return None
    if not (settings.SEAL_TIMESTAMP_URL.startswith(("http://", "https://")) and time_authority()):
        raise Refusal(
            _(
                "The document was not sealed. Whoever runs the server must set "
                "MRV_SEAL_TIMESTAMP_URL to an address that starts with http:// or https://."
            )
        )
    return Authority(settings.SEAL_TIMESTAMP_URL, timeout=PATIENCE_S)


def _reason(error: TimestampRequestError) -> str:
    cause = error.__cause__
    if cause is None:
        return str(error)  # the authority's own reason
    if isinstance(cause, TimeoutError):
        return _("it did not answer within %(seconds)s seconds") % {"seconds": PATIENCE_S}
    if not isinstance(cause, ClientResponseError):
        return _("it cannot be reached")
    if cause.status >= 400:
        return _("it answered with HTTP status %(status)s") % {"status": cause.status}
    return _("its answer is not a time stamp")


def _refusal(reason: str) -> Refusal:
    message = _(
        "The document was not sealed, because the time stamp authority at %(host)s failed: "
        "%(reason)s. Nothing is lost, so try again later. If it goes on, whoever runs the server "
        "must check MRV_SEAL_TIMESTAMP_URL."
    )
    return Refusal(message % {"host": time_authority(), "reason": reason})
