"""What a PDF says about itself: its seal and the calculation that it names. Needs no database."""

import re
from dataclasses import dataclass, replace
from io import BytesIO


@dataclass(frozen=True)
class PdfFacts:
    fingerprint: str = ""
    audit_head: str = ""
    status: str = ""
    sealed_by: str = ""
    certificate_sha256: str = ""
    seal_intact: bool = False
    pack_format: str = ""  # the oldest format of evidence pack that it can have been issued in
    workbook_sha256: str = ""  # of the workbook that was made with it, if one was


def read_pdf(content: bytes) -> PdfFacts | None:
    """None where the bytes are no readable PDF."""
    try:
        return _facts(content)
    except Exception:  # a damaged PDF can trip the parser in any way
        return None


def _facts(content: bytes) -> PdfFacts:
    # pyHanko is slow to import.
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.status import SignatureCoverageLevel
    from pyhanko_certvalidator import ValidationContext

    reader = PdfFileReader(BytesIO(content), strict=False)
    keywords = dict(re.findall(r"(\w+):(\w+)", " ".join(reader.document_meta_view.keywords)))
    named = PdfFacts(*(keywords.get(key, "") for key in ("fingerprint", "audit", "status")))
    named = replace(
        named, pack_format=keywords.get("pack", ""), workbook_sha256=keywords.get("workbook", "")
    )
    if not reader.embedded_signatures:
        return named
    signature = reader.embedded_signatures[0]
    certificate = signature.signer_cert
    # Whether to trust the certificate is for the reader to judge, so its hash is shown.
    own_root = ValidationContext(trust_roots=[certificate], allow_fetching=False)
    status = validate_pdf_signature(signature, own_root, skip_diff=True)
    whole = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
    return replace(
        named,
        sealed_by=certificate.subject.native.get("common_name", certificate.subject.human_friendly),
        certificate_sha256=certificate.sha256.hex(),
        seal_intact=status.intact and status.valid and whole,
    )
