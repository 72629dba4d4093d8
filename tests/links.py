#!/usr/bin/env python3
"""Prints each relative link of some Markdown pages that leads to no file or heading, and fails if
there is one. Usage: tests/links.py PAGE..."""

import re
import sys
from pathlib import Path
from urllib.parse import unquote


def prose(page):
    """The page's text with its blocks of code blanked, so that line numbers still hold."""
    code = r"^```.*?^```$|(?<=\n\n)(?: {4}[^\n]*\n)+"
    text = page.read_text(encoding="utf-8")
    return re.sub(code, lambda block: "\n" * block[0].count("\n"), text, flags=re.M | re.S)


def anchors(page):
    """The anchors that GitHub gives to the page's headings. It numbers those that repeat."""
    found = set()
    for heading in re.findall(r"^#+ +(.*?) *$", prose(page), flags=re.M):
        words = re.sub(r"\]\([^)]*\)", "", heading.lower())
        anchor = first = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{first}-{repeats}"
        found.add(anchor)
    return found


def fault(page, link):
    path, _, anchor = unquote(link).partition("#")
    target = page.parent / path if path else page
    if not target.exists():
        return "no such file"
    if anchor and target.suffix == ".md" and anchor not in anchors(target):
        return "no such heading"
    return None


def broken_links(page):
    for number, line in enumerate(prose(page).splitlines(), 1):
        for link in re.findall(r"\]\(([^)\s]+)[^)]*\)", re.sub(r"`[^`]*`", "", line)):
            is_relative = not re.match(r"[a-z]+:", link)
            if is_relative and (cause := fault(page, link)):
                yield f"{page}:{number}: {link}: {cause}"


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit("Usage: tests/links.py PAGE...")
    sys.exit("\n".join(line for name in sys.argv[1:] for line in broken_links(Path(name))) or 0)
