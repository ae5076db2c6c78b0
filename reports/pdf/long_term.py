"""Adds what a reader needs to check a seal after its certificate has expired (PAdES B-LTA).

That is the issuer's word that the certificate was not revoked, and a time stamp over it all.
"""

import asyncio
import logging
from contextlib import aclosing
from io import BytesIO

from django.utils.translation import gettext as _
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.signers import PdfTimeStamper
from pyhanko.sign.timestamps import TimeStamper
from pyhanko.sign.validation.dss import async_add_validation_info
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.errors import PathError, RevokedError, ValidationError

from projects.errors import Refusal

REVOCATION_PATIENCE_S = 20

logger = logging.getLogger(__name__)


def for_the_long_term(sealed: bytes, authority: TimeStamper) -> bytes:
    writer = IncrementalPdfFileWriter(BytesIO(_with_revocation_data(sealed)))
    stamper = PdfTimeStamper(authority, field_name="Firedamp time stamp")
    return bytes(stamper.timestamp_pdf(writer, "sha256").getvalue())


def _with_revocation_data(sealed: bytes) -> bytes:
    """A server may be unable to reach the issuer for good, so that does not stop the seal."""
    try:
        return asyncio.run(asyncio.wait_for(_fetch_and_add(sealed), REVOCATION_PATIENCE_S))
    except RevokedError as error:
        message = _(
            "The sealing certificate has been revoked, so no document can be sealed. Whoever "
            "runs the server must set MRV_SEAL_CERTIFICATE to a valid one."
        )
        raise Refusal(message) from error
    except (PathError, ValidationError, OSError) as error:
        logger.warning("The seal holds no proof that its certificate was not revoked: %r", error)
        return sealed


async def _fetch_and_add(sealed: bytes) -> bytes:
    signature = PdfFileReader(BytesIO(sealed)).embedded_signatures[0]
    issuers = signature.other_embedded_certs or [signature.signer_cert]
    subjects = {each.subject.hashable for each in issuers}
    tops = [each for each in issuers if each.self_issued or each.issuer.hashable not in subjects]
    if tops == [signature.signer_cert] and not signature.signer_cert.self_issued:
        raise PathError("MRV_SEAL_CERTIFICATE lacks the certificate of its issuer")
    context = ValidationContext(trust_roots=tops, allow_fetching=True, revocation_mode="hard-fail")
    async with aclosing(context):
        output = await async_add_validation_info(signature, context, skip_timestamp=True)
    return bytes(output.getvalue())
