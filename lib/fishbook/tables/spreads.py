"""Recognising columns that each hold the amount for one year, age, length, sex, fleet or series."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishbook.tables.grid import Grid
from fishbook.tables.headers import Match, find_named, is_ignored, match_headers, names
from fishbook.tables.kinds import sex_of
from fishbook.tables.numbers import holds_numbers, rough_numbers
from fishbook.tables.options import TableOptions
from fishbook.tables.spec import Column, TableSpec
from fishbook.tables.units import find_unit
from fishbook.tables.vocabulary import COUNTED, COUNTS, NOT_AMOUNTS, SPREADS, TOTALS, bare_words

_NUMBER = r"\d+(?:[.,]\d+)?"
_NUMBERED = re.compile(
    rf"(\D*?)((?:[<>≤≥]=? ?)?{_NUMBER}(?: ?(?:[-–/]|to) ?{_NUMBER})?(?: ?\+|_?plus)?)(\D*)"
)
_YEARS = range(1800, 2200)
_FEWEST_NUMBERED = 3
_YEAR = Column("year", "year", "")


@dataclass(frozen=True)
class Spread:
    """Columns that hold one ``amount``, each for another value of the column ``label``.

    Attributes
    ----------
    members
        The label of each, by its position.
    further
        Other columns that a member's header fills, such as the sex in ``F3``, by name and then position.
    beside
        The position of the c.v. that goes with each member.
    is_guess
        Nothing but their being numbers says that they hold the amount.
    """

    label: str
    amount: Column
    members: dict[int, str]
    further: dict[str, dict[int, str]] = field(default_factory=dict)
    beside: dict[int, int] = field(default_factory=dict)
    is_guess: bool = False


@dataclass(frozen=True)
class SpreadFinder:
    """Looks at one table's headers for each way of spreading an amount."""

    grid: Grid
    spec: TableSpec
    options: TableOptions

    def find(self) -> Spread | None:
        """Return the columns over which an amount is spread, if any."""
        pairs = [(self.spec.column(label), self.spec.column(amount)) for label, amount in self.spec.across]
        known = [(label, amount) for label, amount in pairs if label and amount]
        if not known or known[0][1].name in self.options.columns:
            return None
        amount, labels = known[0][1], [label for label, _ in known]
        return self._stated(amount) or self._numbered(labels, amount) or self._named(labels, amount)

    @cached_property
    def found(self) -> dict[str, list[Match]]:
        """The headers that name each of the table's columns."""
        return match_headers(self.grid.headers, self.spec, self.options)

    @cached_property
    def free(self) -> dict[int, str]:
        """The headers over numbers or blanks that the study has neither named nor ignored."""
        stated = {match.position for matches in self.found.values() for match in matches if match.rank < 0}
        return {
            n: header
            for n, (header, cells) in enumerate(zip(self.grid.headers, self.grid.columns, strict=True))
            if header and n not in stated and not is_ignored(header, self.options)
            if holds_numbers(cells) or not cells.filled
        }

    def spare(self, *but: str) -> dict[int, str]:
        """Return the free headers that name no column of the table, other than those in ``but``."""
        taken = {m.position for name, matches in self.found.items() if name not in but for m in matches}
        return {n: header for n, header in self.free.items() if n not in taken}

    def _stated(self, amount: Column) -> Spread | None:
        for label, headers in self.options.across.items():
            positions = [
                match.position for header in headers for match in find_named(self.grid.headers, header)
            ]
            column = self.spec.column(label) or Column(label, "text", "")
            members = {n: self._label(self.grid.headers[n], column, amount) for n in positions}
            if members:
                return self._with_spreads(Spread(label, amount, members))
        return None

    def _label(self, header: str, label: Column, amount: Column) -> str:
        """Return what is left of a header without the amount's name and unit."""
        if label.is_numeric and (found := _NUMBERED.fullmatch(header)):
            return found[2].replace("_", "")
        if label.kind == "sex":
            return _sex(header, amount) or header
        text = re.sub(
            r"\s*[(\[]([^)\]]*)[)\]]", lambda unit: "" if find_unit(unit[1]) else f" {unit[1]}", header
        )
        pieces = re.split(r"([\s_.:]+)", text.strip())
        pieces = pieces[:-2] if len(pieces) > 1 and find_unit(pieces[-1]) else pieces
        kept = [piece for piece in pieces if not names(piece, amount)]
        return "".join(kept).strip(" _.:-") or "".join(pieces)

    def _numbered(self, labels: list[Column], amount: Column) -> Spread | None:
        families: dict[tuple[str, ...], dict[int, str]] = defaultdict(dict)
        sexes = {}
        for n, header in self.free.items():
            if found := _NUMBERED.fullmatch(header):
                words = bare_words(f"{found[1]} {found[3]}")
                sexes[n] = next(filter(None, map(sex_of, words)), "")
                stem = tuple(word for word in words if not sex_of(word) and word not in {"x", "plus"})
                families[stem][n] = found[2].replace("_", "")
        stem, members = max(families.items(), key=lambda family: len(family[1]), default=((), {}))
        label = self._numbered_label(stem, members, labels, amount) if len(members) > 1 else None
        if not label or not (
            len(members) >= _FEWEST_NUMBERED or (not stem and amount.name not in self.found)
        ):
            return None
        by_sex = {n: sexes[n] for n in members}
        has_sex = all(by_sex.values()) and "sex" not in self.found
        return Spread(label.name, amount, members, {"sex": by_sex} if has_sex else {})

    def _numbered_label(
        self, stem: tuple[str, ...], members: dict[int, str], labels: list[Column], amount: Column
    ) -> Column | None:
        held = {
            name for name, matches in self.found.items() if any(m.position not in members for m in matches)
        }
        lacking = [label for label in labels if label.name not in held and label.kind != "sex"]
        if any(m.position in members for matches in self.found.values() for m in matches) and self._agree(
            members
        ):
            return None
        if named := [c for c in self.spec.columns if c != amount and any(names(word, c) for word in stem)]:
            is_open = named[0] in lacking and (named[0].is_numeric or amount.name not in held)
            return named[0] if is_open else None
        is_plain = all(_is_filler(word, amount) for word in stem)
        if all(text[:4].isdigit() and int(text[:4]) in _YEARS for text in members.values()):
            return _YEAR if "year" not in held and (is_plain or len(stem) == 1) else None
        needed = [c for c in lacking if c.kind != "year" and c.is_numeric and (c.required or c.kind == "age")]
        if needed or not is_plain or amount.name in held or amount.required or {"age", "length"} <= held:
            return next(iter(needed), None)
        return next((label for label in lacking if label.kind != "year"), None)

    def _agree(self, members: dict[int, str]) -> bool:
        """Tell several readings of each fish, ``age_1`` to ``age_3``, from the numbers at each age."""
        if list(members.values()) != [str(n + 1) for n in range(len(members))]:
            return False
        values = np.column_stack([rough_numbers(self.grid.columns[n].take(slice(2000))) for n in members])
        ages = np.ma.masked_invalid(values)
        gaps = np.abs(ages - np.ma.median(ages, axis=1)[:, None])
        return bool(ages.count() and gaps.mean() <= 0.2 * ages.mean() and len(ages) > 1)

    def _named(self, labels: list[Column], amount: Column) -> Spread | None:
        if any(label.kind == "sex" for label in labels) and not {"sex", amount.name} & self.found.keys():
            sexes = {n: sex for n, header in self.spare().items() if (sex := _sex(header, amount))}
            if len(set(sexes.values())) > 1 and {"male", "female"} & set(sexes.values()):
                return Spread("sex", amount, sexes)
        label = next((label for label in labels if label.kind == "text"), None)
        if not (label and amount.required):
            return None
        spare = {
            n: header for n, header in self.spare(amount.name, "cv").items() if self.grid.columns[n].filled
        }
        if not amount.adds:
            return self._series(label, amount, spare)
        if len(self.found.get(amount.name, [])) == 1 and not self._has_siblings(amount, spare):
            return None
        parts = {n: h for n, h in spare.items() if not NOT_AMOUNTS.are_in(h) and not TOTALS.are_in(h)}
        parts = parts or {n: h for n, h in spare.items() if not NOT_AMOUNTS.are_in(h)}
        own = {n: h for n, h in parts.items() if any(names(word, amount) for word in bare_words(h))}
        members = {n: self._label(h, label, amount) for n, h in (own if len(own) > 1 else parts).items()}
        if len(set(members.values())) < len(members) or not (len(members) > 1 or own):
            return None
        return Spread(label.name, amount, members, is_guess=len(own) < len(members))

    def _has_siblings(self, amount: Column, spare: dict[int, str]) -> bool:
        """Say whether the header that was taken for the amount is only one part, as "Catch (trawl)" is."""
        match = self.found[amount.name][0]
        return bool(match.unit) and not find_unit(match.unit) and len(spare) > 1

    def _series(self, label: Column, amount: Column, spare: dict[int, str]) -> Spread | None:
        values = {n: self._label(h, label, amount) for n, h in spare.items() if not SPREADS.are_in(h)}
        paired = self._with_spreads(Spread(label.name, amount, values))
        members = {n: values[n] for n in paired.beside}
        is_plain = len(members) == 1 and (amount.name in self.found or "cv" in self.found)
        if not members or is_plain or label.name in self.found or len(set(members.values())) < len(members):
            return None
        return self._with_spreads(Spread(label.name, amount, members))

    def _with_spreads(self, spread: Spread) -> Spread:
        """Give each series the c.v. that has its name, or else the one on its right, and its kind."""
        spreads = {n: header for n, header in self.free.items() if SPREADS.are_in(header)}
        order = sorted(spreads, key=lambda n: "cv" not in bare_words(spreads[n]))
        for n, label in spread.members.items() if self.spec.column("cv") else ():
            own = [m for m in order if _stem(spreads[m]) == _stem(label) != ""]
            if chosen := own or [m for m in order if m == n + 1]:
                spread.beside[n] = chosen[0]
        kind = self.spec.column("kind")
        if kind and kind.choices and "kind" not in self.found:
            meant = {
                n: [c for c in kind.choices if bare_words(c)[-1] in bare_words(label)]
                for n, label in spread.members.items()
            }
            if any(choices and choices[0] != kind.choices[0] for choices in meant.values()):
                spread.further["kind"] = {n: (choices or kind.choices)[0] for n, choices in meant.items()}
        return spread


def _stem(header: str) -> str:
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
    return "".join(word for word in words if word not in SPREADS and word not in {"c", "v", "of"})


def _is_filler(word: str, amount: Column) -> bool:
    return word in COUNTS or word in COUNTED or names(word, amount) or bool(find_unit(word))


def _sex(header: str, amount: Column) -> str | None:
    """Return the sex in a header that says nothing else, as ``n_males`` does and ``depth_m`` does not."""
    words = [word for word in bare_words(header) if sex_of(word) or not _is_filler(word, amount)]
    return sex_of(words[0]) if len(words) == 1 else sex_of(header)
