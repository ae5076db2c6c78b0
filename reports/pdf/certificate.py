"""The certificate that seals documents: whether it can be used, and for how much longer."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import urlsplit

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.core.files.storage import default_storage
from django.utils import timezone

from projects.messages import Message, message_template

# Kept with the stored files, so that every host has it and every backup holds it.
INSTANCE_KEY = "seal/instance.p12"
WARN_BEFORE = timedelta(days=60)

_UNREADABLE = message_template(
    "seal.unreadable",
    "The sealing certificate cannot be used ({error}). Whoever runs the server must check "
    "MRV_SEAL_CERTIFICATE and MRV_SEAL_PASSWORD; then try again.",
)
_NO_KEY = message_template(
    "seal.no_key",
    "The file in MRV_SEAL_CERTIFICATE holds no private key, so it cannot seal. Whoever runs the "
    "server must export the certificate again as PKCS #12, together with its key.",
)
_NO_CERTIFICATE = message_template(
    "seal.no_certificate",
    "The file in MRV_SEAL_CERTIFICATE holds a private key, but not its certificate. Whoever runs "
    "the server must export both together as PKCS #12.",
)
_NOT_FOR_SIGNING = message_template(
    "seal.not_for_signing",
    "The certificate “{name}” was not issued for signing. Whoever runs the server must set "
    "MRV_SEAL_CERTIFICATE to one whose key usage allows signatures.",
)
_NOT_YET_VALID = message_template(
    "seal.not_yet_valid",
    "The sealing certificate “{name}” is not valid before {day}. Whoever runs the server must "
    "check its clock, or set MRV_SEAL_CERTIFICATE to a certificate that is valid now.",
)
_EXPIRED = message_template(
    "seal.expired",
    "The sealing certificate “{name}” expired on {day}, so no document can be sealed. Whoever "
    "runs the server must set MRV_SEAL_CERTIFICATE to a valid one.",
)
_EXPIRES_SOON = message_template(
    "seal.expires_soon",
    "The sealing certificate “{name}” expires on {day}. After that no document can be sealed. "
    "Ask whoever runs the server to renew it and to update MRV_SEAL_CERTIFICATE.",
)


@dataclass(frozen=True)
class SealState:
    """With no name and no problem, the instance will make its own key when it first seals."""

    name: str = ""
    certificate_sha256: str = ""
    expires_at: datetime | None = None
    problem: Message | None = None  # nothing can be sealed
    warning: Message | None = None  # it expires soon

    @property
    def is_well(self) -> bool:
        return self.problem is None and self.warning is None


def seal_state() -> SealState:
    """Look at the certificate in use. It makes no key, and does not call the time authority."""
    try:
        if settings.SEAL_CERTIFICATE:
            return state_of(Path(settings.SEAL_CERTIFICATE).read_bytes(), settings.SEAL_PASSWORD)
        if not default_storage.exists(INSTANCE_KEY):
            return SealState()
        with default_storage.open(INSTANCE_KEY) as file:
            return state_of(file.read(), "")
    except OSError as error:
        return SealState(problem=_UNREADABLE(error=str(error)))


def time_authority() -> str:
    """Return the authority's host, or nothing if none is set. Its address may hold a password."""
    try:
        return urlsplit(settings.SEAL_TIMESTAMP_URL).netloc.rpartition("@")[2]
    except ValueError:
        return ""


def state_of(content: bytes, password: str) -> SealState:
    """`content` is a PKCS #12 file."""
    try:
        key, certificate, _chain = pkcs12.load_key_and_certificates(
            content, password.encode() or None
        )
    except (ValueError, UnsupportedAlgorithm) as error:
        return SealState(problem=_UNREADABLE(error=str(error)))
    if key is None:
        return SealState(problem=_NO_KEY())
    if certificate is None:
        return SealState(problem=_NO_CERTIFICATE())
    name, expires_at = _name_of(certificate), certificate.not_valid_after_utc
    problem = _problem_with(certificate)
    expires_soon = problem is None and expires_at < timezone.now() + WARN_BEFORE
    return SealState(
        name=name,
        certificate_sha256=certificate.fingerprint(hashes.SHA256()).hex(),
        expires_at=expires_at,
        problem=problem,
        warning=_EXPIRES_SOON(name=name, day=expires_at.date()) if expires_soon else None,
    )


def _problem_with(certificate: x509.Certificate) -> Message | None:
    name, now = _name_of(certificate), timezone.now()
    if now > certificate.not_valid_after_utc:
        return _EXPIRED(name=name, day=certificate.not_valid_after_utc.date())
    if now < certificate.not_valid_before_utc:
        return _NOT_YET_VALID(name=name, day=certificate.not_valid_before_utc.date())
    try:
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage).value
    except x509.ExtensionNotFound:
        return None
    may_sign = usage.digital_signature or usage.content_commitment
    return None if may_sign else _NOT_FOR_SIGNING(name=name)


def _name_of(certificate: x509.Certificate) -> str:
    names = certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)
    return str(names[0].value) if names else certificate.subject.rfc4514_string()
