"""Describing a public name, as the records of the public surface do."""

import inspect

from fishbook.results import Result
from fishbook.studies import Study


def arguments(function):
    bare = [
        parameter.replace(
            annotation=parameter.empty,
            default=parameter.empty if parameter.default is parameter.empty else ...,
        )
        for parameter in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=…")


def describe(name, thing):
    if inspect.isfunction(inspect.unwrap(thing)):
        yield name + arguments(thing)
    elif inspect.isclass(thing) and issubclass(thing, Result | Study | Exception):
        yield name
    else:
        yield name + (arguments(thing) if inspect.isclass(thing) else "")
    if inspect.isclass(thing):
        ours = [kind for kind in reversed(thing.__mro__) if kind.__module__.startswith("fishbook")]
        members = {
            member: value
            for kind in ours
            if kind is thing or kind is not Result
            for member, value in {**vars(kind), **inspect.get_annotations(kind)}.items()
        }
        for member, value in sorted(members.items()):
            if not member.startswith(("_", "model_")):
                yield f"{name}.{member}{arguments(value) if inspect.isfunction(value) else ''}"
