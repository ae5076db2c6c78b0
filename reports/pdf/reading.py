"""What a PDF says about itself: its seal and the calculation that it names. Needs no database."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from io import BytesIO
from typing import Any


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
    time_stamped_at: datetime | None = None  # by an authority, if its stamp is unbroken
    time_stamped_by: str = ""
    statement_sha256: str = ""  # of the verification statement that was issued with it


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
    from pyhanko.sign.validation.generic_cms import extract_tst_data_iter
    from pyhanko_certvalidator import ValidationContext

    reader = PdfFileReader(BytesIO(content), strict=False)
    keywords = dict(re.findall(r"(\w+):(\w+)", _keywords(reader)))
    named = PdfFacts(*(keywords.get(key, "") for key in ("fingerprint", "audit", "status")))
    named = replace(
        named,
        pack_format=keywords.get("pack", ""),
        workbook_sha256=keywords.get("workbook", ""),
        statement_sha256=keywords.get("statement", ""),
    )
    if not reader.embedded_signatures:
        return named
    signature = reader.embedded_signatures[0]
    certificate = signature.signer_cert
    # Whether to trust the certificate is for the reader to judge, so its hash is shown.
    roots = [certificate]
    for token in extract_tst_data_iter(signature.signer_info, signed=False):
        roots += [each.chosen for each in token["certificates"]]
    own_root = ValidationContext(trust_roots=roots, allow_fetching=False)
    status = validate_pdf_signature(signature, own_root, skip_diff=True)
    stamp = status.timestamp_validity
    if stamp and stamp.intact and stamp.valid:
        named = replace(
            named, time_stamped_at=stamp.timestamp, time_stamped_by=_name(stamp.signing_cert)
        )
    return replace(
        named,
        sealed_by=_name(certificate),
        certificate_sha256=certificate.sha256.hex(),
        seal_intact=status.intact and status.valid and _is_unchanged(content),
    )


def _keywords(reader: Any) -> str:
    """pyHanko's own view of the metadata loses the keywords of a PDF/A file."""
    try:
        return str(reader.trailer_view["/Info"]["/Keywords"])
    except KeyError:
        return ""


def _is_unchanged(content: bytes) -> bool:
    """After the seal may come only revocation data, and time stamps that cover all of the file."""
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.diff_analysis import ModificationLevel
    from pyhanko.sign.validation import validate_pdf_timestamp
    from pyhanko.sign.validation.status import SignatureCoverageLevel
    from pyhanko_certvalidator import ValidationContext

    # Comparing revisions needs a reader whose objects nothing has touched.
    reader = PdfFileReader(BytesIO(content), strict=False)
    seal, last = reader.embedded_signatures[0], reader.embedded_signatures[-1]
    if last.evaluate_signature_coverage() != SignatureCoverageLevel.ENTIRE_FILE:
        return False
    if last is seal:
        return True
    if last.sig_object_type != "/DocTimeStamp":
        return False
    own_root = ValidationContext(trust_roots=[last.signer_cert], allow_fetching=False)
    stamp = validate_pdf_timestamp(last, own_root, skip_diff=True)
    seal.compute_integrity_info()
    later_changes = seal.summarise_integrity_info()
    level = getattr(later_changes["diff_result"], "modification_level", None)
    return bool(stamp.intact and stamp.valid and level == ModificationLevel.LTA_UPDATES)


def _name(certificate: Any) -> str:
    return str(certificate.subject.native.get("common_name", certificate.subject.human_friendly))
