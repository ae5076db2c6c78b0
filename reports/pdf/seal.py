"""Seals a PDF, so that any PDF reader can tell whether it was changed after we issued it."""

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
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pyhanko.sign.fields import MDPPerm

from projects.errors import Refusal

# Kept with the stored files, so that every host has it and every backup holds it.
INSTANCE_KEY = "seal/instance.p12"
CERTIFICATE_LIFE = timedelta(days=50 * 365)


def seal(pdf: bytes, reason: str) -> bytes:
    about = signers.PdfSignatureMetadata(
        field_name="Firedamp", reason=reason, certify=True, docmdp_permissions=MDPPerm.NO_CHANGES
    )
    sealed = signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), about, _signer())
    return bytes(sealed.getvalue())


def _signer() -> signers.SimpleSigner:
    if not settings.SEAL_CERTIFICATE:
        return _load(_instance_key(), "")
    try:
        return _load(Path(settings.SEAL_CERTIFICATE).read_bytes(), settings.SEAL_PASSWORD)
    except (OSError, ValueError) as error:
        raise Refusal(
            _(
                "The sealing certificate cannot be used (%(error)s). Whoever runs the server "
                "must check MRV_SEAL_CERTIFICATE and MRV_SEAL_PASSWORD; then try again."
            )
            % {"error": error}
        ) from error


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
