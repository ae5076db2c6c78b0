"""Seals a PDF, so that any PDF reader can tell whether it was changed after we issued it."""

import logging
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.utils import timezone
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pyhanko.sign.fields import MDPPerm, SigSeedSubFilter

from projects.errors import Refusal
from projects.messages import in_english
from reports.pdf.certificate import INSTANCE_KEY, seal_state
from reports.pdf.long_term import for_the_long_term
from reports.pdf.time_stamps import configured_authority

CERTIFICATE_LIFE = timedelta(days=50 * 365)

logger = logging.getLogger(__name__)


def seal(pdf: bytes, reason: str) -> bytes:
    """Seal as PAdES, with a time stamp if an authority is set. Raise `Refusal` if either fails."""
    about = signers.PdfSignatureMetadata(
        field_name="Firedamp",
        reason=reason,
        certify=True,
        docmdp_permissions=MDPPerm.NO_CHANGES,
        subfilter=SigSeedSubFilter.PADES,
    )
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    signer, authority = _signer(), configured_authority()
    sealed = bytes(signers.sign_pdf(writer, about, signer, timestamper=authority).getvalue())
    return for_the_long_term(sealed, authority) if authority else sealed


def _signer() -> signers.SimpleSigner:
    state = seal_state()
    if state.problem:
        raise Refusal(str(state.problem))
    if state.warning:
        logger.warning("%s", in_english(state.warning))
    if not settings.SEAL_CERTIFICATE:
        return _load(_instance_key(), "")
    return _load(Path(settings.SEAL_CERTIFICATE).read_bytes(), settings.SEAL_PASSWORD)


def _load(content: bytes, password: str) -> signers.SimpleSigner:
    signer: signers.SimpleSigner = signers.SimpleSigner.load_pkcs12_data(
        content, other_certs=[], passphrase=password.encode() or None
    )
    return signer


def _instance_key() -> bytes:
    if not default_storage.exists(INSTANCE_KEY):
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [INSTANCE_KEY])
            if not default_storage.exists(INSTANCE_KEY):
                default_storage.save(INSTANCE_KEY, ContentFile(_new_key()))
    with default_storage.open(INSTANCE_KEY) as file:
        return bytes(file.read())


def _new_key() -> bytes:
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    common_name = f"Firedamp at {urlsplit(settings.BASE_URL).hostname}"[:64]
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])
    signing_only = x509.KeyUsage(True, True, *[False] * 7)
    now = timezone.now()
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + CERTIFICATE_LIFE)
        .add_extension(signing_only, critical=True)
        .sign(key, hashes.SHA256())
    )
    unlocked = serialization.NoEncryption()
    return pkcs12.serialize_key_and_certificates(b"firedamp", key, certificate, None, unlocked)
