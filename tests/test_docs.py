"""The manual's links lead somewhere, and the README leads to every page."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("[!.]*/README.md"), *MANUAL]


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them of the headings. It numbers those that repeat."""
    found = set()
    for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE):
        name = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        found.add(next(free for free in (name, *(f"{name}-{n}" for n in range(1, 100))) if free not in found))
    return found


def relative_links(page, text):
    """The file and the anchor of each."""
    for path, anchor in re.findall(r"\]\((?![a-z]+:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", text)):
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_relative_link_leads_to_a_file_and_a_heading():
    links = [(page, *link) for page in PAGES for link in relative_links(page, prose(page))]
    known = {page: anchors(page) for page in PAGES}
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page, target, anchor in links
        if not target.exists() or (anchor and anchor not in known.get(target, ()))
    ]
    assert links
    assert not broken


def test_every_page_is_in_the_readme_s_table():
    table = "\n".join(line for line in prose(README).splitlines() if line.startswith("|"))
    listed = {target for target, _ in relative_links(README, table)}
    assert MANUAL
    assert not [page.name for page in MANUAL if page not in listed]
