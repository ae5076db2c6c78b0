"""A certificate authority, and a time stamp authority on loopback, made up for the tests."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

from asn1crypto import keys, tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from pyhanko.sign.timestamps import DummyTimeStamper

ROOT_NAME, PASSWORD = "Test root", "secret"
USAGES = [
    "digital_signature",
    "content_commitment",
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
    "key_cert_sign",
    "crl_sign",
    "encipher_only",
    "decipher_only",
]


@cache
def key_of(name):
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


def certificate(name, first_day=-1, last_day=3650, usages=USAGES[:2], extension=None):
    """Days are counted from now."""
    subject, issuer = (
        x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, each)]) for each in (name, ROOT_NAME)
    )
    now = datetime.now(UTC)
    builder = (
        x509.CertificateBuilder(
            issuer, subject, key_of(name).public_key(), x509.random_serial_number()
        )
        .not_valid_before(now + timedelta(days=first_day))
        .not_valid_after(now + timedelta(days=last_day))
        .add_extension(x509.KeyUsage(**{each: each in usages for each in USAGES}), critical=True)
    )
    if extension:
        builder = builder.add_extension(
            extension, critical=not isinstance(extension, x509.CRLDistributionPoints)
        )
    return builder.sign(key_of(ROOT_NAME), hashes.SHA256())


@cache
def root():
    is_authority = x509.BasicConstraints(ca=True, path_length=None)
    return certificate(
        ROOT_NAME, -400, usages=["key_cert_sign", "crl_sign"], extension=is_authority
    )


def as_asn1(certificate):
    return asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER))


def revocation_list(serial_numbers):
    now = datetime.now(UTC)
    builder = x509.CertificateRevocationListBuilder(
        root().subject, now - timedelta(hours=1), now + timedelta(days=7)
    )
    for number in serial_numbers:
        entry = x509.RevokedCertificateBuilder(number, now - timedelta(hours=2))
        builder = builder.add_revoked_certificate(entry.build())
    return builder.sign(key_of(ROOT_NAME), hashes.SHA256()).public_bytes(Encoding.DER)


def sealing_file(with_key=True, with_certificate=True, revocations_at="", **terms):
    if revocations_at:
        point = x509.DistributionPoint(
            [x509.UniformResourceIdentifier(revocations_at)], *[None] * 3
        )
        terms["extension"] = x509.CRLDistributionPoints([point])
    return pkcs12.serialize_key_and_certificates(
        b"seal",
        key_of("Test plant") if with_key else None,
        certificate("Test plant", **terms) if with_certificate else None,
        [root()],
        BestAvailableEncryption(PASSWORD.encode()),
    )


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        """It serves the root's list of revoked certificates too."""
        self.send_response(404 if self.server.fault == "no list" else 200)
        self.send_header("Content-Type", "application/pkix-crl")
        self.end_headers()
        self.wfile.write(revocation_list(self.server.revoked))

    def do_POST(self):
        request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
        fault = self.server.fault
        if fault == "silent":
            self.server.closing.wait(30)
            return
        if fault == "other document":
            request["message_imprint"]["hashed_message"] = bytes(32)
        body = self.server.stamper.request_tsa_response(request).dump()
        self.send_response(503 if fault == "busy" else 200)
        kind = "text/html" if fault == "web page" else "application/timestamp-reply"
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(b"nonsense" if fault == "nonsense" else body)

    def log_message(self, *arguments):
        pass


@contextmanager
def time_authority():
    """Yields a server with a `url`. Set its `fault` to make it fail."""
    usage = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING])
    key = key_of("Test clock").private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.stamper = DummyTimeStamper(
            as_asn1(certificate("Test clock", extension=usage)), keys.PrivateKeyInfo.load(key)
        )
        server.url = f"http://127.0.0.1:{server.server_port}/"
        server.fault, server.revoked, server.closing = None, [], Event()
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
