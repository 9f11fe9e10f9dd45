"""Phrases that messages share."""

import json
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

PIECE = 10**9
"""A table that was stacked or spread out is made of pieces. Row 7 of piece 2 is numbered 2 * PIECE + 7."""

_LONGEST_QUOTE = 60


def printable(text: str) -> str:
    """Put ``text`` on one line, with nothing in it that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in text)


def shortened(text: object) -> str:
    """Return a user's text for a message, cut short if it is long."""
    shown = str(text)
    return printable(shown if len(shown) <= _LONGEST_QUOTE else f"{shown[:_LONGEST_QUOTE]}...")


def quoted(text: object) -> str:
    """Return a user's text for a message, between quotation marks."""
    return f'"{shortened(text)}"'


def column_called(header: str) -> str:
    """Name a column by its header, which may be blank."""
    return quoted(header) if header else "a column with no header"


def listed(items: Sequence[object], most: int = 6, *, last: str = "and") -> str:
    """Join ``items`` as in a sentence, and count those beyond the first ``most``.

    Examples
    --------
    >>> listed([2, 3, 5]), listed(range(100), most=2)
    ('2, 3 and 5', '0, 1 and 98 more')
    """
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most} more")
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """Write ``1 row`` or ``2 rows``."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def named_rows(rows: Sequence[int]) -> str:
    """Write ``row 2`` or ``rows 2, 3 and 5``."""
    seen = list(dict.fromkeys(row % PIECE if row > 0 else row for row in rows))
    return f"row{'' if len(seen) == 1 else 's'} {listed(seen)}"


def named_columns(numbers: Sequence[int]) -> str:
    """Write ``column B`` or ``columns B and AA``, for columns numbered from 1."""

    def letters(number: int) -> str:
        return letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""

    return f"column{'' if len(numbers) == 1 else 's'} {listed([*map(letters, numbers)])}"


def as_toml(value: str | Sequence[str]) -> str:
    """Write a text or a list of texts whole, so that it can be pasted into ``study.toml``."""
    return printable(json.dumps(value, ensure_ascii=False))


def closest(word: str, known: Iterable[str]) -> str | None:
    """Return the one of ``known`` that ``word`` is most likely a misspelling of."""
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Sequence[str]) -> str:
    """Suggest what was meant by ``word``, or else list the choices.

    Examples
    --------
    >>> suggestion("stepness", ["k", "steepness"]), suggestion("x", ["k", "t0"])
    ('Did you mean steepness?', 'Use k or t0.')
    """
    match = closest(word, known)
    return f"Did you mean {match}?" if match else f"Use {listed(known, most=30, last='or')}."


def sentence(text: str) -> str:
    """End ``text`` with a stop unless it is empty or has one."""
    text = text.strip()
    return text if not text or text[-1] in ".?!" else f"{text}."
