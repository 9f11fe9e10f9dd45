"""The built book in headless Chromium, with every outside host blocked. Run ``make book`` first."""

import re
import threading
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urldefrag

import nbformat
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from fishbook.book.browser import chromium
from fishbook.book.downloads import full_notebook, student_notebook
from fishbook.book.drawings import DRAWING
from fishbook.book.execution import read_notebook
from fishbook.book.pages import chapter_files
from fishbook.book.pdf import print_book
from fishbook.content import content_path

pytestmark = pytest.mark.browser

BOOK = content_path("_build", "html")
SOURCES = [file for file in chapter_files() if file.suffix == ".md"]
PAGES = [source.relative_to(content_path()).with_suffix(".html").as_posix() for source in SOURCES]
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 390, "height": 800}
SLIDER = "article .fishbook-slider"

MARKS = "chart => [...chart.querySelectorAll('.role-mark path')].map(mark => mark.getAttribute('d')).join('')"
MOVE = "(input, value) => { input.value = value; input.dispatchEvent(new Event('input')); }"
UNFOLD = "() => document.querySelectorAll('.toggle-hidden .admonition-title').forEach(title => title.click())"
UNRENDERED_MATHS = """() => [...document.querySelectorAll('article .math')]
    .filter(maths => !maths.querySelector('mjx-container')
        || maths.querySelector('mjx-merror, [mathcolor=red]'))
    .map(maths => maths.textContent)"""
STRAY_MARKUP = r"""() => [...document.querySelectorAll('article p')]
    .map(paragraph => paragraph.innerText)
    .filter(text => /\$[^$]*[\\_^][^$]*\$|\*\*.+\*\*|\]\(| –[a-z]/.test(text))"""
FAULTY_IMAGES = """() => [...document.querySelectorAll('article img')]
    .filter(image => !image.naturalWidth || image.alt.length < 20 || /\\.(png|svg)$/.test(image.alt))
    .map(image => image.src)"""
EQUATIONS_CUT_OFF = """() => [...document.querySelectorAll('article div.math mjx-container')].filter(box => {
    const [outer, inner] = [box, box.firstElementChild].map(each => each.getBoundingClientRect());
    const scrolls = getComputedStyle(box).overflowX === 'auto';
    return inner.left < outer.left - 1 || (inner.right > outer.right + 1 && !scrolls);
}).map(box => box.textContent)"""
TABLES_THAT_OVERFLOW = """() => [...document.querySelectorAll('article table')].filter(table => {
    const edge = document.querySelector('article').getBoundingClientRect().right + 1;
    for (let box = table; box.tagName !== 'ARTICLE'; box = box.parentElement) {
        if (box.getBoundingClientRect().right <= edge)
            return box !== table && !['auto', 'scroll'].includes(getComputedStyle(box).overflowX);
    }
    return true;
}).map(table => table.innerText.slice(0, 60))"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def site():
    assert (BOOK / "index.html").is_file(), "build the book first: make book"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=BOOK)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def tab(browser, site):
    """A page that fails its test on an error, or on asking for anything that the book lacks."""
    page, faults = browser.new_page(viewport=DESKTOP, base_url=site), []
    page.route(
        lambda url: not url.startswith(site), lambda route: (faults.append(route.request.url), route.abort())
    )
    page.on("response", lambda response: response.status >= 400 and faults.append(response.url))
    # Jupyter Book's unused Thebe button declares its constants twice on every page.
    page.on("pageerror", lambda error: "THEBE" in error.message or faults.append(error.message))
    yield page
    page.close()
    assert not [url for url in faults if not url.endswith("favicon.ico")]


def broken(link):
    path, anchor = urldefrag(unquote(link))
    file = BOOK / path
    return not file.is_file() or (anchor and f'id="{anchor}"' not in file.read_text("utf-8"))


@cache
def stored_counts(name):
    """Count the figures, tables and solutions that a page's notebook holds."""
    stored = content_path(name).with_suffix(".ipynb")
    cells = nbformat.read(stored, as_version=4).cells if stored.exists() else []
    forms = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    drawings = DRAWING.findall(stored.with_suffix(".md").read_text("utf-8"))
    return {
        "article figure img": sum("image/png" in form for form in forms) + len(drawings),
        SLIDER: sum("application/vnd.vegalite.v5+json" in form for form in forms),
        "article .fishbook-table": sum(
            form.get("text/html", "").count('class="fishbook-table') for form in forms
        ),
        "article .solution": sum("exercise" in cell.metadata.get("tags", ()) for cell in cells),
    }


@pytest.mark.parametrize("name", PAGES)
def test_page(tab, site, name):
    tab.goto(name)
    if tab.locator("article .math").count():
        tab.wait_for_function("() => window.MathJax?.startup?.promise?.then(() => true)")
    assert tab.evaluate(UNRENDERED_MATHS) == []
    assert tab.evaluate(STRAY_MARKUP) == []
    assert tab.evaluate(FAULTY_IMAGES) == []
    for selector, count in stored_counts(name).items():
        assert tab.locator(selector).count() == count, selector

    links = set(tab.evaluate("() => [...document.links].map(link => link.href)"))
    assert [link for link in links if link.startswith(site) and broken(link.removeprefix(site))] == []

    for solution in tab.locator("article .solution").all():
        answer = solution.locator(".admonition-title + *")
        assert solution.bounding_box()["height"] < 100
        solution.locator(".toggle-button").first.click()
        expect(answer).to_be_visible()
        expect(solution).not_to_have_class(re.compile("toggle-hidden"))

    for viewport in (DESKTOP, PHONE):
        tab.set_viewport_size(viewport)
        assert tab.evaluate(TABLES_THAT_OVERFLOW) == []
        assert tab.evaluate(EQUATIONS_CUT_OFF) == []
        tab.wait_for_function(
            "width => document.documentElement.scrollWidth <= width", arg=viewport["width"], timeout=3000
        )


def test_no_file_names_another_host_to_load_from():
    """A visit cannot show what a page would fetch only later, such as a font or a widget's script."""
    loads = re.compile(r"""(<(script|img|iframe|link)\b[^>]*(src|href)=|url\(|@import )["']?(https?:)?//""")
    files = [*BOOK.rglob("*.html"), *BOOK.rglob("*.css"), *BOOK.glob("_images/*.svg")]
    assert [file for file in files if loads.search(file.read_text("utf-8"))] == []


def test_search_finds_steepness(tab):
    tab.goto("search.html?q=steepness")
    expect(tab.locator("#search-results a[href*='roughy-1995/method.html']").first).to_be_visible(
        timeout=20_000
    )


def test_the_menu_opens_at_phone_width(tab):
    tab.set_viewport_size(PHONE)
    tab.goto("chapters/index.html")
    link = tab.locator(".bd-sidenav a", has_text="A primer")
    expect(link).not_to_be_in_viewport()
    tab.locator("button.primary-toggle:visible").first.click()
    expect(link).to_be_in_viewport()


@pytest.mark.parametrize("name", [name for name in PAGES if stored_counts(name)[SLIDER]])
@pytest.mark.parametrize(("theme", "viewport"), [("light", DESKTOP), ("dark", PHONE)], ids=["light", "phone"])
def test_each_slider_changes_its_chart(tab, name, theme, viewport):
    tab.emulate_media(color_scheme=theme)
    tab.set_viewport_size(viewport)
    tab.goto(name)
    expect(tab.locator("html")).to_have_attribute("data-theme", theme)
    tab.evaluate(UNFOLD)
    for chart in tab.locator(SLIDER).all():
        expect(chart.locator("output").first).to_be_visible()
        expect(chart).to_have_css("background-color", "rgb(255, 255, 255)")
        picture = chart.locator("svg").bounding_box()
        assert 250 < picture["width"] <= viewport["width"] - picture["x"]
        for slider in chart.locator("input[type=range]").all():
            first, seen = slider.input_value(), set()
            for key in ("Home", "End"):
                slider.press(key)
                reading = slider.get_attribute("aria-valuetext")
                expect(chart.locator(".role-title-text")).to_contain_text(f": {reading}")
                seen.add(chart.evaluate(MARKS))
            assert len(seen) == 2 and all(seen)
            slider.evaluate(MOVE, first)


def test_a_slider_works_in_a_page_opened_from_disk(browser):
    name = next(name for name in PAGES if stored_counts(name)[SLIDER])
    with browser.new_page(offline=True) as tab:
        tab.goto((BOOK / name).as_uri())
        expect(tab.locator(f"{SLIDER} .role-mark path").first).to_be_attached()


def test_drawings_are_captioned_figures_in_their_own_colours(tab):
    tab.emulate_media(color_scheme="dark")
    tab.goto("chapters/primer.html")
    drawing = tab.locator("figure.fishbook-drawing").first
    expect(drawing.locator("img")).to_have_css("filter", "none")
    expect(drawing.locator("figcaption")).not_to_be_empty()


def test_a_page_downloads_with_and_without_its_solutions(tab, site):
    tab.goto("chapters/roughy-1995/method.html")
    tab.locator(".dropdown-download-buttons > button").click()
    editions = []
    for text in ("Full notebook", "Student's notebook"):
        link = tab.locator(".dropdown-download-buttons a", has_text=text)
        expect(link).to_be_visible()
        editions.append(read_notebook(BOOK / link.evaluate("link => link.href").removeprefix(site)))
    page = content_path("chapters/roughy-1995/method.md")
    full = full_notebook(read_notebook(page), page.parent)
    for downloaded, expected in zip(editions, (full, student_notebook(full)), strict=True):
        assert [cell.source for cell in downloaded.cells] == [cell.source for cell in expected.cells]
    assert len(editions[1].cells) < len(editions[0].cells)


def test_the_pdf_has_bookmarks_numbered_sheets_and_no_link_to_this_machine(tmp_path, browser):
    contents = tmp_path / "_toc.yml"
    contents.write_text(
        "format: jb-book\nroot: chapters/index\nparts:\n"
        "- {caption: Start here, chapters: [{file: chapters/primer}, {file: chapters/mortality-1997/method}]}"
    )
    with ThreadPoolExecutor(1) as thread:  # Playwright runs once in a thread, and this one has the browser
        thread.submit(print_book, BOOK, contents, tmp_path / "book.pdf").result()
    book = PdfReader(tmp_path / "book.pdf")
    part, (primer, sections, method, _) = book.outline[-2:]
    assert (part.title, primer.title[:8]) == ("Start here", "A primer")
    for mark in (primer, *sections, method):
        text = book.pages[book.get_destination_page_number(mark)].extract_text()
        assert "".join(mark.title.split())[:12] in "".join(unicodedata.normalize("NFKC", text).split())
    assert book.page_labels[-1] == str(len(book.pages) - 1)
    assert any("Solution to" in sheet.extract_text() for sheet in book.pages)
    links = [link.get_object() for sheet in book.pages for link in sheet.annotations or ()]
    assert any("/Dest" in link for link in links)
    assert not any(link.get("/A", {}).get("/URI", "").startswith("file:") for link in links)
