"""Opening the built book in a Chromium that is already installed, with the network out of reach."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING

from fishbook.errors import InputError, require

if TYPE_CHECKING:
    from playwright.sync_api import Browser

_VARIABLE = "FISHBOOK_CHROMIUM"
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextmanager
def chromium() -> Iterator["Browser"]:
    """Start the browser that ``FISHBOOK_CHROMIUM`` names, or else any Chromium, Chrome or Edge."""
    from playwright.sync_api import Error, sync_playwright

    named = os.environ.get(_VARIABLE)
    ways: list[tuple[str | None, str | None]]
    if named:
        ways = [(shutil.which(named) or named, None)]
    else:
        # On Windows and macOS a browser is seldom on the path, and Playwright finds it by its channel.
        on_path = [(program, None) for program in filter(None, map(shutil.which, _PROGRAMS))]
        ways = [*on_path, (None, "chrome"), (None, "msedge"), (None, None)]
    with sync_playwright() as playwright:
        for program, channel in ways:
            with suppress(Error):
                browser = playwright.chromium.launch(executable_path=program, channel=channel, args=_OFFLINE)
                break
        else:
            cause = f"{named} did not start" if named else "none was found"
            raise InputError(
                f"The PDF is printed by a browser, and {cause}. "
                "Install Chromium, Chrome or Edge, or run `python -m playwright install chromium`. "
                f"{_VARIABLE} gives the path of one that is somewhere unusual."
            )
        with browser:
            yield browser


def check_printing() -> None:
    """Say what to install if the book cannot be printed here."""
    absent = " ".join(name for name in ("playwright", "pypdf") if find_spec(name) is None)
    require(not absent, f"--pdf needs more than is installed. Add it with: python -m pip install {absent}")
    with chromium():
        pass
