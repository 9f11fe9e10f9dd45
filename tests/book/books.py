"""What the tests of built books share."""

import re


def pages(html):
    """Return each page's HTML, and the bytes of every figure and download."""
    files = [*html.glob("chapters/**/*.html"), *html.glob("_images/*"), *html.glob("_sources/**/*.ipynb")]
    # MyST gives each numbered equation a random name.
    random_name = re.compile(rb"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
    return {file.relative_to(html).as_posix(): random_name.sub(b"", file.read_bytes()) for file in files}


def differing(first, second):
    """Name the pages, figures and downloads in which two built books differ."""
    one, other = pages(first), pages(second)
    assert one
    return sorted(name for name in {*one, *other} if one.get(name) != other.get(name))
