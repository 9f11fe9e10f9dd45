"""The book as one PDF: a browser prints each page, and the pages are joined under bookmarks."""

import io
from collections.abc import Iterator
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urldefrag

from playwright.sync_api import Page
from pypdf import PdfReader, PdfWriter
from pypdf.constants import PageLabelStyle
from pypdf.generic import ArrayObject, NameObject
from sphinx_external_toc.parsing import parse_toc_yaml

from fishbook.book.browser import chromium

_PAPER: dict[str, Any] = {
    "format": "A4",
    "margin": dict.fromkeys(("top", "bottom", "left", "right"), "17mm"),
    "scale": 0.74,
    "print_background": True,
}
_PRINTED_WIDTH = 900  # in pixels, so that charts and equations are laid out for the paper
_CHARTS_DRAWN = "() => !document.querySelector('.fishbook-slider:not(:has(output))')"
_TYPESET = "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
_UNFOLD = """() => {
    document.querySelectorAll('article details:not(.hide)').forEach(fold => fold.open = true);
    document.querySelectorAll('.toggle-hidden').forEach(fold => fold.classList.remove('toggle-hidden'));
    const onScreen = '.headerlink, .toggle-button, #jb-print-docs-body';
    document.querySelectorAll(onScreen).forEach(each => each.remove());
    // Paper cannot scroll, so what is too wide shrinks.
    const boxes = '.fishbook-table, .pst-scrollable-table-container, div.math mjx-container';
    for (const box of document.querySelectorAll(boxes)) {
        const share = box.clientWidth / box.scrollWidth;
        if (share < 0.999) box.firstElementChild.style.zoom = 0.98 * share;
    }
    return document.querySelector('article h1').innerText;
}"""


_STYLE = """
@page {{ @bottom-center {{ content: counter(page); font: 9pt sans-serif; color: #555; }} }}
article h1 {{ display: block !important; }} /* the theme prints it in a box of its own */
@page :first {{ counter-set: page {first}; }}"""
_FRONT = """<style>
body {{ font: 12pt/1.45 sans-serif; }} h1 {{ font-size: 40pt; font-weight: 400; margin: 0; }}
h2 {{ font-size: 12pt; margin: 1em 0 0; break-after: avoid; }}
p {{ display: flex; justify-content: space-between; margin: 0; border-bottom: 1px dotted #bbb; }}
a {{ color: inherit; text-decoration: none; }} .inner {{ padding-left: 1.5em; }}
</style><h1>{title}</h1><h2>Contents</h2>{lines}"""


class _Chapter(NamedTuple):
    """A page of the book as printed, under the caption ``part`` and perhaps the page ``parent``."""

    name: str
    part: str
    parent: str
    address: str
    title: str
    first: int
    sheets: PdfReader


def print_book(html: Path, contents: Path, target: Path) -> None:
    """Print the book in ``html`` to ``target``, in the order of the file ``contents``."""
    site_map = parse_toc_yaml(contents)
    chapters, first = [], 1
    with chromium() as browser:
        tab = browser.new_page(viewport={"width": _PRINTED_WIDTH, "height": 1200}, color_scheme="light")
        tab.emulate_media(media="print")
        for name, part, parent in _in_order(site_map, site_map.root.docname):
            address = (html / f"{name}.html").absolute().as_uri()
            title, sheets = _print(tab, address, first)
            chapters.append(_Chapter(name, part, parent, address, title, first, sheets))
            first += len(sheets.pages)
        title = tab.title().rpartition(" — ")[2]
        tab.goto("about:blank")
        tab.set_content(_FRONT.format(title=escape(title), lines="".join(_contents(chapters))))
        front = PdfReader(io.BytesIO(tab.pdf(**_PAPER)))
    _joined(title, front, chapters).write(target)


def _in_order(site_map: Any, name: str, part: str = "", parent: str = "") -> Iterator[tuple[str, str, str]]:
    bare = name.removesuffix(".md").removesuffix(".ipynb")
    yield bare, part, parent
    for subtree in site_map[name].subtrees:
        for child in subtree.files():
            above = "" if name == site_map.root.docname else bare
            yield from _in_order(site_map, child, subtree.caption or part, above)


def _print(tab: Page, address: str, first: int) -> tuple[str, PdfReader]:
    tab.goto(address)
    tab.wait_for_function(_CHARTS_DRAWN)
    tab.evaluate(_TYPESET)
    tab.add_style_tag(content=_STYLE.format(first=first))
    title = tab.evaluate(_UNFOLD)
    return title, PdfReader(io.BytesIO(tab.pdf(outline=True, tagged=True, **_PAPER)))


def _contents(chapters: list[_Chapter]) -> Iterator[str]:
    for part, members in groupby(chapters, lambda chapter: chapter.part):
        yield f"<h2>{escape(part)}</h2>" if part else ""
        for chapter in members:
            link = f'<a href="{chapter.address}">{escape(chapter.title)}</a>'
            yield f'<p class="{"inner" if chapter.parent else ""}">{link}{chapter.first}</p>'


def _joined(title: str, front: PdfReader, chapters: list[_Chapter]) -> PdfWriter:
    book = PdfWriter()
    book.append(front, import_outline=False)
    book.add_outline_item(title="Contents", page_number=0)
    starts: dict[str, int] = {}
    for part, members in groupby(chapters, lambda chapter: chapter.part):
        marks: dict[str, Any] = {}
        for chapter in members:
            start = starts[chapter.address] = len(book.pages)
            book.append(chapter.sheets, import_outline=False)
            if part and not marks:
                marks[""] = book.add_outline_item(title=part, page_number=start)
            marks[chapter.name] = book.add_outline_item(
                title=chapter.title, page_number=start, parent=marks.get(chapter.parent), is_open=False
            )
            for heading, sheet in _sections(chapter.sheets):
                book.add_outline_item(title=heading, page_number=start + sheet, parent=marks[chapter.name])
    _link_within(book, starts)
    book.set_page_label(0, len(front.pages) - 1, style=PageLabelStyle.LOWERCASE_ROMAN)
    book.set_page_label(len(front.pages), len(book.pages) - 1, style=PageLabelStyle.DECIMAL, start=1)
    book.add_metadata({"/Title": title})
    book.page_mode = "/UseOutlines"
    return book


def _sections(sheets: PdfReader) -> Iterator[tuple[str, int]]:
    """Yield the headings just below a page's title. An outline lists each entry's children after it."""
    for children in (entry for entry in sheets.outline if isinstance(entry, list)):
        for section in (entry for entry in children if not isinstance(entry, list)):
            yield str(section.title), sheets.get_destination_page_number(section) or 0


def _link_within(book: PdfWriter, starts: dict[str, int]) -> None:
    """Turn each link to another page's file into a jump to its first sheet."""
    for sheet in book.pages:
        for link in (each.get_object() for each in sheet.annotations or ()):
            address = urldefrag(link.get("/A", {}).get("/URI", "")).url
            if address.startswith("file:"):
                del link["/A"]  # it names a folder on the machine that built the book
            if address in starts:
                target = book.pages[starts[address]].indirect_reference
                link[NameObject("/Dest")] = ArrayObject([target, NameObject("/Fit")])
