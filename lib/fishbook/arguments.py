"""Declaring a setting once, where its function takes it.

The default stands in the signature, and the meaning and limits in a :class:`Setting` beside it. A call is
held to them by :func:`checked`, and a study reads the same declaration with ``setting_of``.
"""

import inspect
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from numbers import Real
from typing import Annotated, Any, ParamSpec, TypeVar, get_args, get_origin

from fishbook.errors import InputError, require

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_RULES = {
    "ge": (operator.ge, "at least"),
    "gt": (operator.gt, "above"),
    "le": (operator.le, "at most"),
    "lt": (operator.lt, "below"),
}


@dataclass(frozen=True)
class Setting:
    """What an argument means, and the limits on it, or on each number in it.

    ``cap`` is an upper limit for studies alone. It stops a mistyped size from running for hours, and leaves
    a program free to ask for more.
    """

    description: str
    ge: float | None = None
    gt: float | None = None
    le: float | None = None
    lt: float | None = None
    cap: float | None = None

    @property
    def limits(self) -> dict[str, float]:
        """The limits that are set, by the name of their comparison."""
        return {rule: limit for rule in _RULES if (limit := getattr(self, rule)) is not None}

    def check(self, name: str, value: object) -> None:
        """Refuse a number that is outside the limits, or is not finite."""
        for number in _numbers(value) if self.limits else ():
            if not math.isfinite(number) or not all(
                _RULES[rule][0](number, limit) for rule, limit in self.limits.items()
            ):
                wanted = " and ".join(f"{_RULES[rule][1]} {limit:g}" for rule, limit in self.limits.items())
                raise InputError(f"{name} must be {wanted}, not {number:g}. {self.description}")


def _numbers(value: object) -> Iterator[float]:
    if isinstance(value, Real):
        yield float(value)
    elif isinstance(value, Iterable) and not isinstance(value, str | Iterator):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers(item)


@cache
def declared(function: Callable[..., Any]) -> dict[str, Setting]:
    """Return the settings in the signature of a function or a dataclass, by name."""
    return {
        name: mark
        for name, parameter in inspect.signature(function).parameters.items()
        if get_origin(parameter.annotation) is Annotated
        for mark in get_args(parameter.annotation)
        if isinstance(mark, Setting)
    }


def checked(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Hold each call to the limits in the function's signature.

    Examples
    --------
    >>> @checked
    ... def resample(replicates: Annotated[int, Setting("The number of resamples.", ge=20)] = 200): ...
    >>> resample(replicates=5)
    Traceback (most recent call last):
    fishbook.errors.InputError: replicates must be at least 20, not 5. The number of resamples.
    """
    names, settings = list(inspect.signature(function).parameters), declared(function)

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        for name, value in (*zip(names, args, strict=False), *kwargs.items()):
            if name in settings:
                settings[name].check(name, value)
        return function(*args, **kwargs)

    return call


def check_fields(record: object) -> None:
    """Hold a dataclass to the limits in its fields. Call it from ``__post_init__``."""
    kind: Any = type(record)
    for name, setting in declared(kind).items():
        setting.check(name, getattr(record, name))


def renamed(**spellings: str) -> Callable[[Callable[Arguments, Returned]], Callable[Arguments, Returned]]:
    """Go on accepting a keyword's old name, given as ``old="new"``. Put it above :func:`checked`.

    Examples
    --------
    >>> @renamed(bootstraps="replicates")
    ... def resample(*, replicates=200):
    ...     return replicates
    >>> resample(bootstraps=50)
    50
    """

    def decorate(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
        @wraps(function)
        def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
            for old in spellings.keys() & kwargs.keys():
                require(
                    spellings[old] not in kwargs, f"{old} is another name for {spellings[old]}. Give one."
                )
                kwargs[spellings[old]] = kwargs.pop(old)
            return function(*args, **kwargs)

        vars(call)["renamed"] = spellings
        return call

    return decorate
