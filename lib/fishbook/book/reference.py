"""The reference for study files and commands, written from their schemas."""

import json
import re
from collections.abc import Iterable, Iterator
from inspect import cleandoc
from pathlib import Path
from typing import Any

from typer import Typer
from typer.main import get_command

from fishbook.studies.method import Settings
from fishbook.studies.methods import METHOD_NAMES, find_method
from fishbook.tables.spec import Column, TableSpec

Schema = dict[str, Any]

_TYPE_NAMES = {
    "integer": "whole number",
    "boolean": "true or false",
    "string": "text",
    "object": "names with values",
}
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_BLANKS = {"refuse": "", "keep": "May be blank.", "leave-out": "A row with a blank is left out and counted."}


def _entry(name: str, facts: Iterable[str], meaning: str) -> str:
    """Return one item of a list, which reads on a phone as a table of four columns cannot."""
    said = "; ".join(" ".join(fact.split()) for fact in facts if fact.strip())
    return f"- **`{name}`**{f' ({said})' if said else ''}\\\n  {' '.join(meaning.split())}".rstrip("\\\n ")


def _limits(bounds: Schema) -> str:
    given = ((sign, bounds.get(name)) for name, sign in _BOUNDS.items())
    return " and ".join(f"{sign}&nbsp;{value:.10g}" for sign, value in given if value is not None)


def _takes(schema: Schema, sections: Schema) -> str:
    """Describe the values that a setting takes."""
    if "anyOf" in schema:
        options = (_takes(option, sections) for option in schema["anyOf"] if option.get("type") != "null")
        return ", or ".join(dict.fromkeys(options))
    if "enum" in schema or "const" in schema:
        return " or ".join(f"`{json.dumps(choice)}`" for choice in schema.get("enum") or [schema["const"]])
    if "$ref" in schema:
        inner = sections[schema["$ref"].rpartition("/")[2]]
        return (
            f"`{{ {', '.join(inner['properties'])} }}`" if "properties" in inner else _takes(inner, sections)
        )
    if "prefixItems" in schema:
        return f"a list of {len(schema['prefixItems'])}"
    if schema.get("type") == "array":
        most = f" of up to {schema['maxItems']}" if "maxItems" in schema else ""
        return f"a list{most}, each {_takes(schema['items'], sections)}"
    kind = schema.get("type", "object")
    return f"{_TYPE_NAMES.get(kind, kind)} {_limits(schema)}".strip()


def _as_toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_toml, value))}]"
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_as_toml(item)}" for key, item in value.items()) + " }"
    return repr(float(f"{value:.4g}")) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _default(field: Schema) -> str:
    default = field.get("default")
    if default in (None, "", [], {}):
        return ""
    is_rounded = isinstance(default, float) and float(_as_toml(default)) != default
    return f"default {'about ' if is_rounded else ''}`{_as_toml(default)}`"


def _section_of(field: Schema, sections: Schema) -> tuple[Schema, str] | None:
    """Return the section that a field holds, if any, and the pattern of its heading in study.toml."""
    options = [option for option in field.get("anyOf", [field]) if option.get("type") != "null"]
    for option in options if len(options) == 1 else ():  # one of several forms is written on a line
        for inner, heading in (
            (option, "[{}]"),
            (option.get("items"), "[[{}]]"),
            (option.get("additionalProperties"), "[{}.NAME]"),
        ):
            if isinstance(inner, dict) and "$ref" in inner:
                section = sections[inner["$ref"].rpartition("/")[2]]
                return (section, heading) if "properties" in section else None
    return None


def _setting_parts(schema: Schema, sections: Schema, prefix: str = "") -> Iterator[str]:
    """List the settings as study.toml must order them: plain ones first, and then each section."""
    plain, later = [], []
    for name, field in schema["properties"].items():
        needed, meaning = name in schema.get("required", ()), _text(field.get("description", ""))
        if found := _section_of(field, sections):
            heading = found[1].format(prefix + name)
            later += [
                f"#### `{heading}`",
                f"{meaning} This section is {'required' if needed else 'optional'}.",
            ]
            later += _setting_parts(found[0], sections, f"{heading.strip('[]')}.")
        else:
            plain.append(
                _entry(
                    name, [_takes(field, sections), "**required**" if needed else _default(field)], meaning
                )
            )
    yield "\n".join(plain)
    yield from later


def _text(description: str) -> str:
    """Show a description's TOML as code, whose quotes stay straight, and its other symbols as typed."""

    def marked(found: re.Match[str]) -> str:
        code, toml, symbol = found.groups()
        return code or (f"`{toml}`" if toml else f"\\{symbol}")

    return re.sub(r"""(`[^`]*`)|(\{ [^}]* \}|\["[^\]]*\]|"[^"]*")|([*_<$\[])""", marked, description)


def _settings(model: type[Settings]) -> str:
    schema = model.model_json_schema()
    inherited = () if model is Settings else Settings.model_fields
    schema["properties"] = {
        name: field for name, field in schema["properties"].items() if name not in inherited
    }
    parts = "\n\n".join(filter(None, _setting_parts(schema, schema.get("$defs", {}))))
    return parts or "It has none but those of every method."


def _column(column: Column) -> str:
    bounds = {"exclusiveMinimum": column.above, "minimum": column.minimum, "maximum": column.maximum}
    holds = " or ".join(f"`{choice}`" for choice in column.choices) or f"{column.kind} {_limits(bounds)}"
    aliases = f"Also read from {', '.join(f'`{name}`' for name in column.aliases)}." if column.aliases else ""
    facts = [holds, column.unit, "**required**" if column.required else "optional"]
    blank = "" if "blank" in column.description.lower() else _BLANKS[column.blank]
    return _entry(column.name, facts, f"{_text(column.description)} {blank} {aliases}")


def _input_table(spec: TableSpec) -> str:
    opening = f"#### The table `{spec.name}`{'' if spec.required else ' (optional)'}"
    wide = " ".join(f"Each `{label}` may have its own column of `{cells}`." for label, cells in spec.across)
    return "\n\n".join([opening, f"{_text(spec.description)} {wide}", "\n".join(map(_column, spec.columns))])


def studies_markdown() -> str:
    """Describe every method's tables, settings and results."""
    parts = [
        "The methods are " + ", ".join(f"[{name}](#{name})" for name in METHOD_NAMES) + ".",
        "## Every method",
        _settings(Settings),
    ]
    for method in map(find_method, METHOD_NAMES):
        parts += [
            f"## {method.name}",
            f"{method.description} See [a worked report](../{method.chapter}/your-data.ipynb).",
            "### Tables",
            *map(_input_table, method.tables),
            "### Settings",
            _settings(method.settings),
            "### Results",
            "\n".join(_entry(f"{name}.csv", [], _text(holds)) for name, holds in method.outputs.items()),
        ]
    return "\n\n".join(parts)


def _parameter(parameter: Any) -> str:
    words = [" / ".join([*parameter.opts, *parameter.secondary_opts])] if parameter.opts[0][0] == "-" else []
    typed = " ".join([*words, parameter.metavar or ""]).strip()
    default = parameter.default.as_posix() if isinstance(parameter.default, Path) else parameter.default
    return _entry(typed, [] if default in (None, False) else [f"default `{default}`"], parameter.help)


def commands_markdown(app: Typer) -> str:
    """Describe every command and its options."""
    group: Any = get_command(app)
    return "\n\n".join(
        f"## fishbook {name}\n\n{cleandoc(command.help)}\n\n" + "\n".join(map(_parameter, command.params))
        for name, command in group.commands.items()
    )
