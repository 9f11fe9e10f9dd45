"""Checking settings against their schema, and saying what is wrong in plain words."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, is_dataclass
from typing import Annotated, Any, TypeVar, get_args, get_origin

import numpy as np
import pandas as pd
from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from fishbook.tables.findings import Findings
from fishbook.tables.wording import closest, listed, quoted, shortened, suggestion

Model = TypeVar("Model", bound=BaseModel)
Schema = type[BaseModel]


def plain_settings(value: Any) -> Any:
    """Turn the Python objects that may stand for settings into what a TOML file would hold."""
    if isinstance(value, BaseModel):
        return value.model_dump()
    if is_dataclass(value) and not isinstance(value, type):
        return plain_settings(asdict(value))
    if isinstance(value, Mapping):
        return {key: plain_settings(item) for key, item in value.items()}
    if isinstance(value, range | set | pd.Series | pd.Index):
        return [plain_settings(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def validated(schema: type[Model], given: Any, findings: Findings, prefix: str = "") -> Model | None:
    """Return ``given`` as ``schema``, or record each mistake and return None."""
    for path in _misplaced_booleans(schema, given):
        findings.in_setting(prefix + ".".join(path), "true cannot be used here, nor false", "Give its value")
    try:
        return schema.model_validate(given)
    except ValidationError as failure:
        errors = failure.errors()
    by_setting: dict[tuple[str, ...], list[ErrorDetails]] = {}
    for error in errors:
        by_setting.setdefault(_setting_of(schema, error), []).append(error)
    unknown = [path for path, found in by_setting.items() if found[0]["type"] == "extra_forbidden"]
    meant = {path: _meant(schema, path) for path in unknown}
    for path, found in by_setting.items():
        if path in meant:
            findings.in_setting(prefix + ".".join(path), *_unknown(schema, path, meant[path]))
        elif not (found[0]["type"] == "missing" and path in meant.values()):
            findings.in_setting(prefix + ".".join(path), *_explained(schema, path, found))
    return None


def usable_part(schema: type[Model], given: Mapping[str, Any]) -> Model:
    """Return the settings that are right. Reading any other raises ``AttributeError``."""
    misspelt = {closest(str(key), schema.model_fields) for key in given if key not in schema.model_fields}
    usable = schema.model_construct()
    for name, field in schema.model_fields.items():
        if name in given or name in misspelt:
            usable.__dict__.pop(name, None)
        if (section := section_of(schema, (name,))) and isinstance(given.get(name), Mapping):
            usable.__dict__[name] = usable_part(section, given[name])
        elif name in given:
            with suppress(ValidationError):
                checked: Any = Annotated[field.annotation, field]
                usable.__dict__[name] = TypeAdapter(checked).validate_python(given[name])
    return usable


def _misplaced_booleans(schema: Schema, given: Any) -> Iterator[tuple[str, ...]]:
    """Find each true or false that pydantic would take for the number 1 or 0."""
    for name, value in given.items() if isinstance(given, Mapping) else ():
        field = schema.model_fields.get(name)
        if section := field and section_of(schema, (name,)):
            yield from ((name, *path) for path in _misplaced_booleans(section, value))
        elif _is_named(schema, name) and isinstance(value, Mapping):
            for own, settings in value.items():
                inner = section_of(schema, (name, own)) or schema
                yield from ((name, own, *path) for path in _misplaced_booleans(inner, settings))
        elif field and isinstance(value, bool) and not _takes_boolean(field.annotation):
            yield (name,)


def _takes_boolean(annotation: Any) -> bool:
    return (
        annotation is bool or isinstance(annotation, bool) or any(map(_takes_boolean, get_args(annotation)))
    )


def _schemas_in(annotation: Any) -> Iterator[Schema]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in get_args(annotation):
        yield from _schemas_in(part)


def _is_named(schema: Schema | None, name: str) -> bool:
    """Say whether the user names the sections under ``name``, as in ``[fleets.west]``."""
    field = schema.model_fields.get(name) if schema else None
    return bool(field and get_origin(field.annotation) is dict and any(_schemas_in(field.annotation)))


def section_of(schema: Schema, path: tuple[str, ...]) -> Schema | None:
    """Return the schema of the section at ``path``, or None where there is a plain setting."""
    if not path:
        return schema
    if path[0].isdigit():  # one of a list of sections
        return section_of(schema, path[1:])
    field = schema.model_fields.get(path[0])
    inner = next(_schemas_in(field.annotation), None) if field else None
    if _is_named(schema, path[0]):
        return section_of(inner, path[2:]) if inner and len(path) > 1 else None
    return inner and section_of(inner, path[1:])


def _setting_of(schema: Schema, error: ErrorDetails) -> tuple[str, ...]:
    """Drop what pydantic adds to an error's place: the branches of a union and the items of a pair."""
    path: tuple[str, ...] = ()
    for position, part in enumerate(error["loc"], start=1):
        section = section_of(schema, path)
        if len(path) == 1 and _is_named(schema, path[0]):
            path += (str(part),)
        elif section is None:
            break
        elif isinstance(part, int):
            path += (str(part + 1),)
        elif part in section.model_fields or (error["type"], position) == (
            "extra_forbidden",
            len(error["loc"]),
        ):
            path += (part,)
    return path


def _paths(schema: Schema, above: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    for name in schema.model_fields:
        yield (*above, name)
        place = (name, "NAME") if _is_named(schema, name) else (name,)
        if section := section_of(schema, place):
            yield from _paths(section, (*above, *place))


def _meant(schema: Schema, path: tuple[str, ...]) -> tuple[str, ...] | None:
    """Find the setting that was misspelt, or put in the wrong section."""
    homes: dict[str, tuple[str, ...]] = {}
    for known in sorted(_paths(schema), key=len):  # of two namesakes, the first and plainer is likelier
        homes.setdefault(known[-1], known)
    homes |= {name: (*path[:-1], name) for name in (section_of(schema, path[:-1]) or schema).model_fields}
    match = closest(path[-1], homes)
    return homes[match] if match else None


def _unknown(schema: Schema, path: tuple[str, ...], meant: tuple[str, ...] | None) -> tuple[str, str]:
    if meant and meant[:-1] != path[:-1]:
        home = f"under [{'.'.join(meant[:-1])}]" if meant[:-1] else "above the first [section]"
        return "there is no such setting here", f"{meant[-1]} belongs {home}"
    known = list((section_of(schema, path[:-1]) or schema).model_fields)
    return "there is no such setting", suggestion(path[-1], known)


def _explained(schema: Schema, path: tuple[str, ...], errors: list[ErrorDetails]) -> tuple[str, str]:
    # Of a union's branches, the one that got past the type check says the most.
    error = min(errors, key=lambda error: error["type"].endswith("_type"))
    holder = section_of(schema, path[:-1])
    field = holder.model_fields.get(path[-1]) if holder and path else None
    meaning = f"({field.description.rstrip('.')})" if field and field.description else ""
    if error["type"] == "value_error":
        return error["msg"].removeprefix("Value error, "), ""
    if error["type"] == "missing" and error["loc"][-1] == path[-1]:
        if section := section_of(schema, path):
            needed = [name for name, inner in section.model_fields.items() if inner.is_required()]
            return "this section is missing", f"Add [{'.'.join(path)}] with {listed(needed, most=30)}"
        return "this setting is missing", f"Add it {meaning}"
    if len(path) == 2 and _is_named(schema, path[0]) and error["type"] == "model_type":
        return "this names no section", f"Put it under a name of your own, as in [{path[0]}.NAME]"
    if error["type"] == "dict_type" and path == ("keep",):
        return "it names no column", 'Write it as in keep = { species = "cod" }'
    if error["type"] in {"model_type", "dict_type"}:
        return "this is a section, not one value", "Put its settings under its name in square brackets"
    given = error["input"]
    rule = "It has too few values" if error["type"] == "missing" else error["msg"]
    rule = rule.replace("Input should", "It should").replace("Tuple", "The list").replace("tuple", "list")
    shown = quoted(given) if isinstance(given, str) else shortened(given)
    return f"{shown} cannot be used", f"{rule.partition(', unable to')[0]} {meaning}"
