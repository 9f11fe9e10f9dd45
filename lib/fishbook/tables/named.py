"""Recognising headers that each name a sex, a fleet or a series."""

import re
from dataclasses import replace

from fishbook.tables.headers import find_named, names
from fishbook.tables.kinds import sex_of
from fishbook.tables.numbered import number_in
from fishbook.tables.spec import Column
from fishbook.tables.spreads import Headers, Spread, is_filler
from fishbook.tables.units import is_measure, suits
from fishbook.tables.vocabulary import INDEX_WORDS, NOT_AMOUNTS, SPREADS, TOTALS, bare_words

_IN_BRACKETS = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")


def stated_spread(headers: Headers, amount: Column) -> Spread | None:
    """Return the columns that the option ``across`` names."""
    typed = headers.grid.headers
    for name, given in headers.options.across.items():
        label = headers.spec.column(name) or Column(name, "text", "")
        if positions := [match.position for header in given for match in find_named(typed, header)]:
            return _with_errors(
                Spread(name, amount, {n: _label(typed[n], label, amount) for n in positions}), headers
            )
    return None


def named_spread(headers: Headers, labels: list[Column], amount: Column) -> Spread | None:
    """Return the columns that hold the count of each sex, the catch of each fleet, or each index."""
    if amount.kind == "count" and not {"sex", amount.name} & headers.found.keys():
        sexes = {n: sex for n, header in headers.spare().items() if (sex := _sex(header, amount))}
        if {"male", "female"} <= set(sexes.values()):
            return Spread("sex", amount, sexes)
    label = next((label for label in labels if label.kind == "text"), None)
    if not (label and amount.required):
        return None
    spare = {
        n: h for n, h in headers.spare(amount.name, "cv", "se").items() if headers.grid.columns[n].filled
    }
    spread = (_fleets if amount.adds else _series)(headers, label, amount, spare)
    return spread if spread and len(set(spread.members.values())) == len(spread.members) else None


def may_be_index(header: str) -> bool:
    """Say whether ``header`` could name a series, and not its error or its number of tows."""
    return not SPREADS.are_in(header) and all(
        w in INDEX_WORDS or w not in NOT_AMOUNTS for w in bare_words(header)
    )


def _fleets(headers: Headers, label: Column, amount: Column, spare: dict[int, str]) -> Spread | None:
    found = headers.found.get(amount.name, [])
    is_one_part = found and found[0].unit and not is_measure(found[0].unit)  # as "Catch (trawl)" is
    if len(found) == 1 and not (is_one_part and len(spare) > 1):
        return None
    amounts = {n: header for n, header in spare.items() if not NOT_AMOUNTS.are_in(header)}
    parts = {n: header for n, header in amounts.items() if not TOTALS.are_in(header)} or amounts
    own = {
        n: h
        for n, h in parts.items()
        if suits(h, amount) or any(names(word, amount) for word in bare_words(h))
    }
    members = {n: _label(header, label, amount) for n, header in (own if len(own) > 1 else parts).items()}
    return (
        Spread(label.name, amount, members, is_guess=len(own) < len(members))
        if len(members) > 1 or own
        else None
    )


def _series(headers: Headers, label: Column, amount: Column, spare: dict[int, str]) -> Spread | None:
    if label.name in headers.found:
        return None
    values = {n: _label(header, label, amount) for n, header in spare.items() if not SPREADS.are_in(header)}
    paired = _with_errors(Spread(label.name, amount, values), headers).beside
    if len(paired) > 1 or (paired and not {amount.name, "cv", "se"} & headers.found.keys()):
        return _with_errors(Spread(label.name, amount, {n: values[n] for n in paired}), headers)
    sharing = {n: name for n, name in values.items() if may_be_index(spare[n])}  # one c.v. serves them all
    if len(sharing) > 1 and "cv" in headers.found and amount.name not in headers.found:
        return replace(_with_errors(Spread(label.name, amount, sharing, is_guess=True), headers), beside={})
    return None


def _with_errors(spread: Spread, headers: Headers) -> Spread:
    """Give each series the c.v. that has its name, or else the one on its right, and its kind."""
    errors = {
        n: header
        for n, header in headers.free.items()
        if SPREADS.are_in(header) and headers.spec.column("cv")
    }
    order = sorted(errors, key=lambda n: "cv" not in bare_words(errors[n]))
    beside = {}
    for n, name in spread.members.items():
        if chosen := [m for m in order if _stem(errors[m]) == _stem(name) != ""] or [
            m for m in order if m == n + 1
        ]:
            beside[n] = chosen[0]
    kind = headers.spec.column("kind")
    usual, *others = kind.choices if kind and kind.choices and "kind" not in headers.found else ("",)
    kinds = {
        n: next((other for other in others if bare_words(other)[-1] in bare_words(name)), usual)
        for n, name in spread.members.items()
    }
    return replace(spread, beside=beside, further={"kind": kinds} if set(kinds.values()) - {usual} else {})


def _label(header: str, label: Column, amount: Column) -> str:
    """Return what is left of a header without the amount's name and unit."""
    if label.is_numeric and (found := number_in(header)):
        return found[0]
    if label.kind == "sex":
        return _sex(header, amount) or header
    text = _IN_BRACKETS.sub(lambda unit: "" if is_measure(unit[1]) else f" {unit[1]}", header)
    pieces = re.split(r"([\s_.:]+)", text.strip())
    pieces = pieces[:-2] if len(pieces) > 1 and is_measure(pieces[-1]) else pieces
    return "".join(piece for piece in pieces if not names(piece, amount)).strip(" _.:-") or "".join(pieces)


def _stem(header: str) -> str:
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())
    return "".join(word for word in words if word not in SPREADS and word not in {"c", "v", "of"})


def _sex(header: str, amount: Column) -> str | None:
    """Return the sex in a header that says nothing else, as ``n_males`` does and ``depth_m`` does not."""
    words = [word for word in bare_words(header) if sex_of(word) or not is_filler(word, amount)]
    return sex_of(words[0]) if len(words) == 1 else sex_of(header)
