"""Checks the relative links of Markdown pages, and the headings they name: links.py PAGE..."""

import pathlib
import re
import sys

LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")
HEADING = re.compile(r"^#+ (.*)", re.M)


def anchors_of(page):
    headings = HEADING.findall(page.read_text())
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def broken_links(page):
    for path, anchor in LINK.findall(page.read_text()):
        target = page.parent / path if path else page
        if not target.exists():
            yield f"{page}: there is no file {path}"
        elif anchor and anchor not in anchors_of(target):
            yield f"{page}: {target.name} has no heading #{anchor}"


broken = [line for name in sys.argv[1:] for line in broken_links(pathlib.Path(name))]
sys.exit("\n".join(broken) or None)
