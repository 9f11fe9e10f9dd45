"""Fonts for labels in scripts that matplotlib's own font lacks, such as Chinese."""

import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_OWN = "DejaVu Sans"
_EAST_ASIAN = {"CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH"}
_MOST_SHOWN = 8


def add_fonts(figure: Figure) -> str:
    """Give each label in ``figure`` the installed fonts that it needs, and return what none can draw."""
    for ax in figure.axes:  # ticks get their labels late
        ax.get_xticklabels()
        ax.get_yticklabels()
    labels = [label for label in figure.findobj(Text) if not label.get_text().isascii()]
    families, missing = _cover("".join(label.get_text() for label in labels))
    for label in labels if families else ():
        label.set_fontfamily(list(dict.fromkeys([*label.get_fontfamily(), *families])))
    return missing


def font_advice(texts: Iterable[str]) -> str:
    """Say which font to install if this machine cannot draw some of ``texts``, and otherwise nothing."""
    missing = _cover("".join(texts))[1]
    if not missing:
        return ""
    fonts = dict.fromkeys(map(_font_for, missing))
    packages = dict.fromkeys("fonts-noto-cjk" if "CJK" in font else "fonts-noto-core" for font in fonts)
    return (
        f"The figures show boxes for some characters ({' '.join(missing[:_MOST_SHOWN])}), because no font on "
        f"this computer has them. Install {' and '.join(fonts)} (on Debian or Ubuntu: apt install "
        f"{' '.join(packages)}), and run the study again. The numbers are not affected."
    )


def _font_for(character: str) -> str:
    script = unicodedata.name(character, "").partition(" ")[0].partition("-")[0]
    if script in _EAST_ASIAN:
        return "Noto Sans CJK"
    return (
        f"Noto Sans {script.title()}" if unicodedata.category(character)[0] in "LM" else "Noto Sans Symbols"
    )


def _cover(text: str) -> tuple[list[str], str]:
    """Return the fonts that draw what matplotlib's own cannot, and the characters that are left over."""
    wanted = {ord(character) for character in text if character.isprintable()} - _characters(_OWN)
    families = []
    while wanted:
        best = max(_installed(), key=lambda family: len(wanted & _characters(family)), default=_OWN)
        if not wanted & _characters(best):
            break
        families.append(best)
        wanted -= _characters(best)
    return families, "".join(map(chr, sorted(wanted)))


@cache
def _installed() -> list[str]:
    """Return the machine's families of font, those that suit a label first."""
    manager = font_manager.fontManager
    # matplotlib lists the fonts once and keeps the list, so it misses one that was installed on our advice.
    for file in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):  # damaged, or made of bitmaps
            manager.addfont(file)
    # A font of last resort claims every character, and draws each as a box.
    names = {font.name for font in manager.ttflist if "lastresort" not in font.name.lower().replace(" ", "")}
    return sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, not name.endswith("SC"), name))


@cache
def _characters(family: str) -> frozenset[int]:
    try:
        file = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError, ValueError):  # removed since it was listed
        return frozenset()
