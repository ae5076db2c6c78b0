"""What a person does in the browser, named as they would name it."""

from pathlib import Path

from playwright.sync_api import expect

from tests.fixtures.people import PASSWORD
from tests.fixtures.site import pdf_pages


def go(page, section):
    page.get_by_role("navigation", name="Main").get_by_role(
        "link", name=section, exact=True
    ).click()


def follow(page, text, nth=0):
    page.locator("main").get_by_role("link", name=text).nth(nth).click()


def press(page, text):
    page.locator("main").get_by_role("button", name=text, exact=True).click()


def fill(page, button=None, /, **fields):
    for name, value in fields.items():
        field = page.locator(f"main [name='{name}']").first
        kind = field.evaluate("field => field.type")
        if kind == "file":
            field.set_input_files({"name": "paper.txt", "mimeType": "text/plain", "buffer": value})
        elif kind in ("radio", "checkbox"):
            page.locator(f"main [name='{name}'][value='{value}']").check()
        elif kind == "select-one":
            field.select_option(value)
        else:
            field.fill(value)
    if button:
        press(page, button)


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text)


def sign_step(page, action):
    follow(page, action)
    fill(page, f"Sign and {action.lower()}", password=PASSWORD)
    expect(page.locator("main .callout.success")).to_be_visible()


def exported_pdf(page):
    page.locator("main summary", has_text="Export").click()
    with page.expect_download() as download:
        press(page, "PDF report")
    return " ".join(pdf_pages(Path(download.value.path()).read_bytes()))


def explain_all(page):
    follow(page, "Checks")
    expect(page.get_by_role("button", name="Save the explanation")).to_be_visible()
    for box in page.locator("[name=checks]").all():
        box.check()
    fill(page, "Save the explanation", reason="Looked into.")
    expect(page.locator("main .callout.success")).to_be_visible()
    follow(page, "Results")
