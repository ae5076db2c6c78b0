"""What a PDF says about itself: its seal and the calculation that it names. Needs no database."""

import re
from dataclasses import dataclass
from io import BytesIO

from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext


@dataclass(frozen=True)
class PdfFacts:
    fingerprint: str = ""
    sealed_by: str = ""
    certificate_sha256: str = ""
    seal_intact: bool = False


def read_pdf(content: bytes) -> PdfFacts | None:
    """None where the bytes are no readable PDF."""
    try:
        return _facts(PdfFileReader(BytesIO(content), strict=False))
    except Exception:  # a damaged PDF can trip the parser in any way
        return None


def _facts(reader: PdfFileReader) -> PdfFacts:
    named = re.search(r"[0-9a-f]{64}", " ".join(reader.document_meta_view.keywords))
    fingerprint = named[0] if named else ""
    if not reader.embedded_signatures:
        return PdfFacts(fingerprint)
    signature = reader.embedded_signatures[0]
    certificate = signature.signer_cert
    # Whether to trust the certificate is for the reader to judge, so its hash is shown.
    own_root = ValidationContext(trust_roots=[certificate], allow_fetching=False)
    status = validate_pdf_signature(signature, own_root, skip_diff=True)
    whole = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
    return PdfFacts(
        fingerprint,
        sealed_by=certificate.subject.native.get("common_name", certificate.subject.human_friendly),
        certificate_sha256=certificate.sha256.hex(),
        seal_intact=status.intact and status.valid and whole,
    )
