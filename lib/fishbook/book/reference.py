"""The reference for study files and commands, written from their schemas."""

import json
from collections.abc import Iterator, Sequence
from inspect import cleandoc
from typing import Any

from typer import Typer
from typer.main import get_command

from fishbook.studies.method import Settings
from fishbook.studies.methods import METHOD_NAMES, find_method
from fishbook.tables.spec import Column, TableSpec

Schema = dict[str, Any]

_TYPE_NAMES = {"integer": "whole number", "boolean": "true or false", "string": "text", "object": "table"}
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_BLANKS = {"refuse": "", "keep": "May be blank.", "leave-out": "A row with a blank is left out and counted."}


def _table(headings: Sequence[str], rows: Iterator[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(" ".join(cell.split()) for cell in line) + " |" for line in lines)


def _limits(bounds: Schema) -> str:
    given = ((sign, bounds.get(name)) for name, sign in _BOUNDS.items())
    return " and ".join(f"{sign}&nbsp;{value:.10g}" for sign, value in given if value is not None)


def _takes(schema: Schema) -> str:
    """Describe the values that a setting takes."""
    if "anyOf" in schema:
        return ", or ".join(_takes(option) for option in schema["anyOf"] if option.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return " or ".join(f"`{json.dumps(choice)}`" for choice in schema.get("enum") or [schema["const"]])
    if "prefixItems" in schema:
        return f"a list of {len(schema['prefixItems'])}"
    if schema.get("type") == "array":
        most = f" of up to {schema['maxItems']}" if "maxItems" in schema else ""
        return f"a list{most}, each {_takes(schema['items'])}"
    kind = schema.get("type", "object")
    return f"{_TYPE_NAMES.get(kind, kind)} {_limits(schema)}".strip()


def _setting_rows(schema: Schema, sections: Schema, prefix: str = "") -> Iterator[Sequence[str]]:
    for name, field in schema["properties"].items():
        needed, meaning = name in schema.get("required", ()), field.get("description", "")
        linked = (option["$ref"] for option in field.get("anyOf", [field]) if "$ref" in option)
        if section := next(linked, None):
            yield f"**`[{prefix}{name}]`**", "", "required" if needed else "", meaning
            yield from _setting_rows(sections[section.rpartition("/")[2]], sections, f"{prefix}{name}.")
        else:
            default = field.get("default")
            shown = "" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"
            yield f"`{name}`", _takes(field), "required" if needed else shown, meaning


def _settings(model: type[Settings]) -> str:
    """Tabulate the settings as study.toml must order them: plain ones first, and then each section."""
    schema = model.model_json_schema()
    inherited = () if model is Settings else Settings.model_fields
    own = [(name, field) for name, field in schema["properties"].items() if name not in inherited]
    schema["properties"] = dict(sorted(own, key=lambda pair: "$ref" in json.dumps(pair[1])))
    return _table(["setting", "takes", "default", "meaning"], _setting_rows(schema, schema.get("$defs", {})))


def _column_row(column: Column) -> Sequence[str]:
    bounds = {"exclusiveMinimum": column.above, "minimum": column.minimum, "maximum": column.maximum}
    choices = " or ".join(f"`{choice}`" for choice in column.choices)
    unit = f"({column.unit})" if column.unit else ""
    aliases = f"Also read from {', '.join(f'`{name}`' for name in column.aliases)}." if column.aliases else ""
    return (
        f"`{column.name}`",
        choices or f"{column.kind} {_limits(bounds)} {unit}",
        "yes" if column.required else "no",
        f"{column.description} {_BLANKS[column.blank]} {aliases}",
    )


def _input_table(spec: TableSpec) -> str:
    opening = f"**`{spec.name}`**{'' if spec.required else ' (optional)'}. {spec.description}"
    return f"{opening}\n\n{_table(['column', 'holds', 'needed', 'meaning'], map(_column_row, spec.columns))}"


def studies_markdown() -> str:
    """Describe every method's tables, settings and results."""
    parts = ["## Every method", _settings(Settings)]
    for method in map(find_method, METHOD_NAMES):
        outputs = ((f"`{name}.csv`", meaning) for name, meaning in method.outputs.items())
        parts += [
            f"## {method.name}",
            f"{method.description} See [a worked report](../{method.chapter}/your-data.ipynb).",
            "### Tables",
            *map(_input_table, method.tables),
            "### Settings",
            _settings(method.settings),
            "### Results",
            _table(["file", "holds"], outputs),
        ]
    return "\n\n".join(parts)


def _parameter_row(parameter: Any) -> Sequence[str]:
    words = [" / ".join([*parameter.opts, *parameter.secondary_opts])] if parameter.opts[0][0] == "-" else []
    typed = " ".join([*words, parameter.metavar or ""]).strip()
    default = "" if parameter.default in (None, False) else f"The default is `{parameter.default}`."
    return f"`{typed}`", f"{parameter.help} {default}"


def commands_markdown(app: Typer) -> str:
    """Describe every command and its options."""
    group: Any = get_command(app)
    return "\n\n".join(
        f"## fishbook {name}\n\n{cleandoc(command.help)}\n\n"
        + _table(["argument", "meaning"], map(_parameter_row, command.params))
        for name, command in group.commands.items()
    )
