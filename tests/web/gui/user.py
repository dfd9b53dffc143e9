"""What a person does in a page, by keyboard."""

from playwright.sync_api import expect


def field(page, label):
    return page.get_by_label(label, exact=True)


def enter(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Enter")


def press(page, label):
    """A dialog comes last in the page."""
    button = page.get_by_role("button", name=label, exact=True).last
    expect(button).to_be_enabled()
    button.press("Enter")


def figure(page, label):
    return page.locator(f"dt:text-is('{label}') + dd")
