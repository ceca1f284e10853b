"""The manual's links, and what the source cites of it."""

import re

from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
CITING = ("bench", "include", "jobscripts", "python", "run", "src")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchor(heading):
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def exists(path, name):
    if not path.exists() or not name:
        return path.exists()
    return name in map(anchor, re.findall(r"^#+ (.*)", prose(path), re.MULTILINE))


def links(page):
    return re.findall(r'(?:\]\(|src=")(?!https?:)([^#")]*)#?([^")]*)', prose(page))


def test_every_link_leads_somewhere():
    found = [(page, file, name) for page in PAGES for file, name in links(page)]
    assert len(found) > 50
    assert [(page.name, file, name) for page, file, name in found
            if not exists(page.parent / file if file else page, name)] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {ROOT / file for file, _ in links(PAGES[0])}


def test_the_pages_and_headings_that_the_source_cites_exist():
    cited = [(path, *citation) for folder in CITING for path in (ROOT / folder).rglob("*")
             if path.is_file() and path.suffix != ".pyc"
             for citation in re.findall(r'(docs/\w+\.md)(?:, \\"(.*?)\\")?',
                                        path.read_text(errors="replace"))]
    assert any(heading for _, _, heading in cited)
    assert [(path, page, heading) for path, page, heading in cited
            if not exists(ROOT / page, anchor(heading))] == []
