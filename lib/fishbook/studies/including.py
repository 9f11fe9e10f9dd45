"""Taking settings from the files that ``include`` names, such as a growth study's ``biology.toml``."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fishbook.errors import InputError
from fishbook.studies.settings import Schema, section_of
from fishbook.tables.findings import Findings
from fishbook.tables.settings_file import read_settings_file
from fishbook.tables.sources import Input
from fishbook.tables.wording import listed, quoted


def with_included(
    given: Mapping[str, Any], schema: Schema, folder: Path, findings: Findings
) -> tuple[dict[str, Any], dict[str, Input]]:
    """Return the settings with those of the included files added, and where those came from.

    What the study sets itself stands. A setting that the method has no use for is left out. Both are noted.
    """
    names = given.get("include", ())
    names = [names] if isinstance(names, str | Path) else names
    if (
        not names
        or not isinstance(names, list | tuple)
        or not all(isinstance(name, str | Path) for name in names)
    ):
        return dict(given), {}  # if it is wrong, the settings' own checks say so
    settings, origins = {**given, "include": [Path(name).as_posix() for name in names]}, {}
    for name in settings["include"]:
        file = folder / Path(name.replace("\\", "/")).expanduser()
        if not file.is_file():
            remedy = "Run the study that writes it, and give its path from this study's folder"
            findings.in_setting("include", f"there is no file {quoted(name)}", remedy)
            continue
        try:
            offered, origins[name], notes = read_settings_file(file)
        except InputError as error:
            findings.in_setting("include", str(error), "")
            continue
        fates: dict[str, list[str]] = {"taken": [], "set": [], "unknown": []}
        settings = _merged(settings, offered, schema, (), fates)
        findings.notes += [*notes, *_account(file.name, **fates)]
    return settings, origins


def _merged(
    own: Mapping[str, Any],
    offered: Mapping[str, Any],
    schema: Schema,
    above: tuple[str, ...],
    fates: dict[str, list[str]],
) -> dict[str, Any]:
    merged = dict(own)
    for name, value in offered.items():
        path, inner = (*above, name), section_of(schema, (name,))
        if name not in schema.model_fields or path == ("include",):
            fates["unknown"].append(".".join(path))
        # Only sections merge. Half of one prior and half of another would be neither.
        elif inner and not above and isinstance(value, Mapping) and isinstance(own.get(name, {}), Mapping):
            merged[name] = _merged(own.get(name, {}), value, inner, path, fates)
        else:
            fates["set" if name in own else "taken"].append(".".join(path))
            merged.setdefault(name, value)
    return merged


def _account(file: str, **fates: list[str]) -> list[str]:
    wording = {
        "taken": "{file} gave {names}.",
        "set": "The study's own {names} stood in place of what {file} gives.",
        "unknown": "This method has no use for {names} in {file}.",
    }
    return [
        wording[fate].format(file=file, names=listed(names, 20)) for fate, names in fates.items() if names
    ]
