"""Rounds and entries on a phone that loses its network."""

import io
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from monitoring.instants import HOUR_MS, to_ms
from monitoring.models.journal import JournalEntry
from monitoring.readings import Readings
from monitoring.services import hand_doubts
from monitoring.services.hand_readings import HandReading
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from tests.browser.steps import fill, follow, press, shows

pytestmark = pytest.mark.browser

# All that the device keeps, as text.
EVERYTHING_KEPT = """async () => {
    const store = await import("/static/firedamp/js/offline/store.js");
    const kept = [JSON.stringify([localStorage, (await store.keptPerson()) ?? "no key"])];
    for (const { content, files } of await store.records())
        kept.push(...[content, ...files].map(({ bytes }) => new TextDecoder().decode(bytes)));
    for (const name of await caches.keys())
        for (const reply of await (await caches.open(name)).matchAll())
            kept.push(await reply.text());
    return kept.join(" ");
}"""


@pytest.fixture
def share(site):
    return site.add_channel(
        "by_hand", input="methane", unit="%", reading="level", journal=True, hand_interval="15 min"
    )


@pytest.fixture
def counter(site):
    chp = save_asset(COMMAND_LINE, site.project, {"key": "chp", "kind": "cogeneration"})
    return site.add_channel(
        "NZR", asset=chp, input="power", unit="MWh", reading="counter", journal=True, max_rate=2
    )


def leave_the_network(page, sign_in, site):
    page.set_viewport_size({"width": 390, "height": 844})
    sign_in(site.team.operator)
    page.goto(site.project.url("journal"))
    expect(page.locator("html")).to_have_attribute("data-opens-offline", "true")
    page.wait_for_function("() => navigator.serviceWorker.controller")
    page.context.set_offline(True)


def write_round(page, channel, value, **more):
    fill(page, "Save the round", **{f"value_{channel.pk}": value}, **more)


def photo():
    content = io.BytesIO()
    Image.new("RGB", (800, 600), "teal").save(content, "JPEG")
    return {"name": "dial.jpg", "mimeType": "image/jpeg", "buffer": content.getvalue()}


def test_a_round_is_saved_offline_reloaded_and_delivered_once(page, sign_in, site, share):
    leave_the_network(page, sign_in, site)
    page.goto("/")
    shows(page, "The server cannot be reached")
    follow(page, "Round sheet · Flare site")
    shows(page, "You write as Operator")
    write_round(page, share, "125")
    shows(page, "above 99")
    page.locator("[name=attachments]").set_input_files(photo())
    write_round(page, share, "12,5")
    expect(page.get_by_text("Entries waiting on this device: 1")).to_be_visible()
    written = timezone.now()
    page.reload()
    expect(page.get_by_text("Entries waiting on this device: 1")).to_be_visible()
    assert not JournalEntry.objects.exists()

    # The first reply is lost after the server has saved the round.
    page.evaluate("""() => {
        const fetchAsUsual = fetch;
        window.fetch = async (url, options) => {
            const reply = await fetchAsUsual(url, options);
            if (options?.method !== "POST") return reply;
            window.isLost = true;
            throw new TypeError("Failed to fetch");
        };
    }""")
    page.context.set_offline(False)
    page.wait_for_function("() => window.isLost")
    assert JournalEntry.objects.count() == 1
    expect(page.get_by_text("Entries waiting on this device: 1")).to_be_visible()
    with page.expect_popup() as opened:  # two more tabs, which both find it waiting
        page.evaluate("url => { open(url); open(url); }", site.project.url("journal"))
    expect(page.get_by_text("Entries sent to the journal just now: 1")).to_be_visible()
    expect(page.get_by_text("Entries waiting on this device")).to_be_hidden()

    entry = JournalEntry.objects.get()
    assert (site.values("by_hand"), entry.created_by) == ([12.5], site.team.operator)
    assert written - timedelta(minutes=2) < entry.at <= entry.written_at < written
    assert [file.read() for file in entry.files] == [photo()["buffer"]]
    expect(opened.value.get_by_alt_text("dial.jpg")).to_have_js_property("naturalWidth", 320)


def test_entries_outlast_the_session_and_another_person(page, sign_in, site, share):
    leave_the_network(page, sign_in, site)
    page.goto(site.project.url("journal-add"))
    fill(page, "Save", kind="inspection", title="Valve seven leaks")
    shows(page, "Entries waiting on this device: 1")
    Session.objects.all().delete()
    page.context.set_offline(False)
    expect(page.get_by_text("Your session has ended. Your entries")).to_be_visible()

    sign_in(site.team.plant_manager)
    page.goto(site.project.url("journal"))
    shows(page, "until their authors sign in: 1")
    expect(page.locator("html")).to_have_attribute("data-opens-offline", "true")
    assert "operator@example.org" not in page.evaluate(EVERYTHING_KEPT)

    # Signing out works with no network too, and reaches the server later.
    page.context.set_offline(True)
    page.locator(".topbar summary").click()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_text("Nothing yet.")).to_be_visible()
    kept = page.evaluate(EVERYTHING_KEPT)
    assert "no key" in kept
    assert [text for text in ("Valve seven", "Flare site", "@example.org") if text in kept] == []
    page.context.set_offline(False)
    page.goto(site.project.url("journal"), wait_until="commit")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert not JournalEntry.objects.exists()

    sign_in(site.team.operator)
    page.goto("/")
    shows(page, "Entries sent to the journal just now: 1")
    entry = JournalEntry.objects.get()
    assert (entry.title, entry.created_by) == ("Valve seven leaks", site.team.operator)


def test_a_later_refusal_is_shown_and_corrected(page, sign_in, site, counter):
    leave_the_network(page, sign_in, site)
    page.goto(site.project.url("journal-round"))
    write_round(page, counter, "100", at="2024-01-01T08:00")
    shows(page, "Entries waiting on this device: 1")
    write_round(page, counter, "90", at="2024-01-02T08:00")
    shows(page, "went backwards: it stood at 100")  # known only from the round that waits
    page.get_by_label("I have read it again").check()
    press(page, "Save the round")
    shows(page, "Entries waiting on this device: 2")

    colleagues = {"at": "2024-01-01 08:00", f"value_{counter.pk}": 99}
    site.api("plant_manager", "post", "journal/round", colleagues)
    page.context.set_offline(False)
    shows(page, "refused, and are not in the journal: 1")
    follow(page, "Correct them")
    shows(page, "already has the value 99")
    follow(page, "Correct")
    expect(page.locator(f"[name=value_{counter.pk}]")).to_have_value("100")
    fill(page, "Save the round", at="2024-01-01T09:00")
    shows(page, "Saved in the journal")
    assert site.values("NZR") == [99, 100, 90]
    expect(page.get_by_text("refused, and are not")).to_be_hidden()


def test_the_device_asks_what_the_server_asks(page, sign_in, site, share, counter):
    flame = site.add_channel(
        "hot", input="flame_temperature", unit="degC", reading="level", journal=True,
        hand_interval="1 h",
    )  # fmt: skip
    boiler = save_asset(COMMAND_LINE, site.project, {"key": "boiler", "kind": "boiler"})
    unlimited = site.add_channel(
        "free", asset=boiler, input="heat", unit="MWh", reading="counter", journal=True
    )
    at = datetime(2024, 1, 5, tzinfo=UTC)
    cases, expected = [], []
    for channel in (share, flame, counter, unlimited):
        for recent in ([], [0, 0], [34, 34.5], [12, 0], [940, 955], [1200.5, 1230]):
            times_ms = to_ms(at) - 24 * HOUR_MS * np.arange(len(recent), 0, -1)
            earlier = Readings(times_ms, times_ms, np.array(recent, float), 0 * times_ms)
            for value in (-3, 0, 1.2, 3.4, 35, 96, 123, 340, 960, 1260, 9550, 12600):
                cases.append([hand_doubts.basis_of_doubts(channel, earlier), value, to_ms(at)])
                expected.append(hand_doubts.doubt_about(HandReading(channel, value, at), earlier))
    sign_in(site.team.operator)
    page.goto(site.project.url("journal-round"))
    asked, numbers = page.evaluate(
        """async (cases) => {
            const script = "/static/firedamp/js/offline/doubts.js";
            const { doubtAbout, readNumber } = await import(script);
            const rules = JSON.parse(document.getElementById("sheet-rules").textContent);
            const typed = ["12,5", "1 250.5", "1.250,5", "−3", "1,250", "4o"];
            return [
                cases.map(([each, value, ms]) => doubtAbout(each, value, ms, each.recent, rules)),
                typed.map((text) => readNumber(text, rules.texts).value ?? null),
            ];
        }""",
        cases,
    )
    assert asked == expected
    for question in hand_doubts.QUESTIONS.values():
        assert any(each.startswith(str(question).partition("%")[0]) for each in expected)
    assert numbers == [12.5, 1250.5, 1250.5, -3, None, None]


def test_a_correction_after_a_lost_reply_is_kept_where_the_device_keeps_nothing(
    page, sign_in, site
):
    page.add_init_script("Object.defineProperty(window, 'isSecureContext', { value: false })")
    sign_in(site.team.operator)
    page.goto(site.project.url("journal-add"))
    page.evaluate("""() => {
        const fetchAsUsual = fetch;
        window.fetch = async (url, options) => {
            const reply = await fetchAsUsual(url, options);
            if (options?.method !== "POST") return reply;
            window.fetch = fetchAsUsual;
            throw new TypeError("Failed to fetch");
        };
    }""")
    fill(page, "Save", kind="event", title="Valve 1 leaks")
    shows(page, "save again later")
    fill(page, "Save", title="Valve 2 leaks")
    page.wait_for_url(lambda url: url.rstrip("/").rpartition("/")[2].isdigit())
    titles = JournalEntry.objects.values_list("title", flat=True)
    assert sorted(titles) == ["Valve 1 leaks", "Valve 2 leaks"]
