"""Documents are PDF/A, and their seal outlasts its certificate."""

import asyncio
import io
import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from pyhanko.pdf_utils.generic import NumberObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.ades.report import AdESPassed
from pyhanko.sign.signers import PdfTimeStamper
from pyhanko.sign.validation.ades import ades_lta_validation
from pyhanko.sign.validation.policy_decl import (
    PdfSignatureValidationSpec,
    RevinfoOnlineFetchingRule,
    RevocationInfoGatheringSpec,
    SignatureValidationSpec,
)
from pyhanko_certvalidator.context import CertValidationPolicySpec
from pyhanko_certvalidator.ltv.types import ValidationTimingInfo
from pyhanko_certvalidator.policy_decl import NO_REVOCATION, REQUIRE_REVINFO, CertRevTrustPolicy
from pyhanko_certvalidator.registry import SimpleTrustManager
from pypdf import PdfReader

from projects.errors import Refusal
from projects.models import Notice, Project
from reports.dossier import Dossier
from reports.models.documents import IssuedDocument
from reports.pdf.certificate import seal_state
from reports.pdf.reading import read_pdf
from reports.pdf.rendering import render_pdf
from reports.pdf.seal import seal
from reports.services.exports import export
from reports.services.sealing import seal_those_waiting, tell_of_certificate
from tests.reports.certificates import PASSWORD, as_asn1, root, sealing_file, time_authority


@pytest.fixture(scope="module")
def pdf():
    return render_pdf("reports/pdf/page.html", {}, Project(time_zone="UTC"))


@pytest.fixture
def install(settings, tmp_path):
    def install(**terms):
        (path := tmp_path / "seal.p12").write_bytes(sealing_file(**terms))
        settings.SEAL_CERTIFICATE, settings.SEAL_PASSWORD = str(path), PASSWORD

    return install


@pytest.fixture
def authority(settings):
    with time_authority() as server:
        settings.SEAL_TIMESTAMP_URL = server.url
        yield server


def signature_of(sealed):
    return PdfFileReader(io.BytesIO(sealed)).embedded_signatures[0]


def verdict_in(days, sealed):
    """pyHanko's, by the ETSI procedure. It trusts only the root, and fetches nothing."""
    trusted = SimpleTrustManager.build([as_asn1(root())])
    of_seal, of_stamp = (
        CertValidationPolicySpec(trusted, CertRevTrustPolicy(revocation))
        for revocation in (REQUIRE_REVINFO, NO_REVOCATION)
    )
    spec = PdfSignatureValidationSpec(
        SignatureValidationSpec(
            cert_validation_policy=of_seal,
            ts_cert_validation_policy=of_stamp,
            revinfo_gathering_policy=RevocationInfoGatheringSpec(
                RevinfoOnlineFetchingRule.LOCAL_ONLY
            ),
        )
    )
    then = datetime.now(UTC) + timedelta(days=days)
    timing = ValidationTimingInfo(then, then, point_in_time_validation=True)
    return asyncio.run(ades_lta_validation(signature_of(sealed), spec, timing)).ades_subindic


def test_a_time_stamped_seal_is_valid_a_day_after_its_certificate_expired(pdf, install, authority):
    install(last_day=100, revocations_at=authority.url)
    sealed = seal(pdf, "Test")
    assert signature_of(sealed).sig_object["/SubFilter"] == "/ETSI.CAdES.detached"
    assert verdict_in(101, sealed) == AdESPassed.OK
    facts = read_pdf(sealed)
    assert (facts.seal_intact, facts.time_stamped_by) == (True, "Test clock")
    assert abs(facts.time_stamped_at - datetime.now(UTC)) < timedelta(minutes=5)


def test_a_time_stamped_seal_shows_any_later_change(pdf, install, authority):
    install(revocations_at=authority.url)
    sealed = seal(pdf, "Test")
    assert not read_pdf(sealed + b"\n% more").seal_intact
    assert not read_pdf(sealed.replace(b"%PDF-1.7", b"%PDF-1.6")).seal_intact
    writer = IncrementalPdfFileWriter(io.BytesIO(sealed))
    page = writer.find_page_for_modification(0)[0]
    page.get_object()["/Rotate"] = NumberObject(90)
    writer.mark_update(page)
    stamped_again = PdfTimeStamper(authority.stamper).timestamp_pdf(writer, "sha256").getvalue()
    assert not read_pdf(stamped_again).seal_intact


def test_a_revoked_certificate_is_refused_but_a_missing_list_is_only_logged(
    pdf, install, authority, caplog
):
    install(revocations_at=authority.url)
    authority.fault = "no list"
    sealed = seal(pdf, "Test")
    assert read_pdf(sealed).seal_intact and "no proof" in caplog.text
    authority.fault, authority.revoked = None, [signature_of(sealed).signer_cert.serial_number]
    with pytest.raises(Refusal, match="revoked"):
        seal(pdf, "Test")


def test_with_no_time_stamp_a_seal_lasts_only_as_long_as_its_certificate(pdf, install):
    install(last_day=100)
    sealed = seal(pdf, "Test")
    assert read_pdf(sealed).seal_intact
    assert verdict_in(101, sealed) != AdESPassed.OK
    assert read_pdf(sealed).time_stamped_at is None


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"first_day": -300, "last_day": -1}, "“Test plant” expired on"),
        ({"first_day": 2}, "is not valid before"),
        ({"with_key": False}, "holds no private key"),
        ({"with_certificate": False}, "but not its certificate"),
        ({"usages": ["key_encipherment"]}, "not issued for signing"),
    ],
)
def test_a_certificate_that_cannot_seal_is_refused(pdf, install, terms, message):
    install(**terms)
    with pytest.raises(Refusal, match=f"(?=.*{message}).*MRV_SEAL_CERTIFICATE"):
        seal(pdf, "Test")
    assert not seal_state().is_well


def test_a_wrong_password_is_refused(pdf, install, settings):
    install()
    settings.SEAL_PASSWORD = "wrong"
    with pytest.raises(Refusal, match="MRV_SEAL_PASSWORD"):
        seal(pdf, "Test")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("silent", "did not answer within"),
        ("busy", "HTTP status 503"),
        ("web page", "not a time stamp"),
        ("nonsense", "not a time stamp"),
        ("other document", "for another document"),
    ],
)
def test_nothing_is_sealed_when_the_authority_fails(
    pdf, install, authority, monkeypatch, fault, message
):
    install()
    authority.fault = fault
    if fault == "silent":
        monkeypatch.setattr("reports.pdf.time_stamps.PATIENCE_S", 0.2)
    with pytest.raises(Refusal, match=f"127.0.0.1.*{message}.*MRV_SEAL_TIMESTAMP_URL"):
        seal(pdf, "Test")


def test_an_authority_that_is_down_is_named_without_its_password(pdf, install, settings):
    install()
    with time_authority() as server:
        settings.SEAL_TIMESTAMP_URL = server.url.replace("//", "//user:hidden@")
        server.shutdown()
        server.socket.close()
        with pytest.raises(Refusal, match="cannot be reached") as refusal:
            seal(pdf, "Test")
    assert "hidden" not in str(refusal.value)
    settings.SEAL_TIMESTAMP_URL = "no address"
    with pytest.raises(Refusal, match="starts with http"):
        seal(pdf, "Test")


def test_managers_are_warned_twice_before_it_expires_and_told_when_it_has(site, install):
    def notices():
        tell_of_certificate(site.project)
        found = Notice.objects.filter(user=site.team.project_manager, once_key__startswith="seal")
        return [each.body_text for each in found.order_by("id")]

    assert notices() == []
    install(last_day=61)
    assert seal_state().is_well and notices() == []
    install(last_day=59)
    assert notices() == notices() and "expires on" in notices()[0]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reports.services.sealing.LAST_WARNING", timedelta(days=60))
        assert len(notices()) == 2
    install(first_day=-9, last_day=-1)
    assert "expired on" in notices()[2]


def test_a_pdf_is_issued_once_the_authority_is_back_and_then_stays(
    site, run_jobs, install, authority, monkeypatch
):
    monkeypatch.setattr("reports.services.sealing.FIRST_RETRY", timedelta(0))
    authority.fault = "busy"
    report = site.report(signatures=2)
    assert "time stamp authority" in run_jobs()[0].error
    seal_those_waiting(site.project)
    assert "HTTP status 503" in Notice.objects.filter(subject__contains="not sealed").first().body
    assert not IssuedDocument.objects.exists()

    authority.fault = None
    seal_those_waiting(site.project)
    issued = IssuedDocument.objects.get().file.read()
    facts = read_pdf(issued)
    assert facts.seal_intact and facts.time_stamped_at and facts.status == "approved"
    assert b"pdfaid:part" in PdfReader(io.BytesIO(issued)).xmp_metadata.stream.get_data()

    install(first_day=-9, last_day=-1)
    assert export(Dossier.of_report(report), "pdf") == issued


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed.")
def test_verapdf_passes_a_draft_and_a_sealed_report(site, authority, tmp_path):
    draft, sealed = site.report(1, 2), site.report(3, 4, signatures=2)
    for name, report in {"draft": draft, "sealed": sealed}.items():
        (tmp_path / f"{name}.pdf").write_bytes(export(Dossier.of_report(report), "pdf"))
    arguments = ["verapdf", "--flavour", "2b", "--format", "text", "-v", *tmp_path.glob("*.pdf")]
    found = subprocess.run(arguments, capture_output=True, text=True).stdout
    assert [line.split()[0] for line in found.splitlines()] == ["PASS", "PASS"], found
