"""One way of compiling the few real loops."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from fishbook.content import cache_folder, writable

Function = TypeVar("Function", bound=Callable[..., Any])

# Counting references to arrays would slow both compiling and running. Infinity and NaN keep their meaning.
_LINKED: dict[str, Any] = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
}
_entries: dict[object, Callable[..., float]] = {}


def kernel(function: Function) -> Function:
    """Compile ``function`` so that threads can run it side by side, and keep the machine code if possible.

    numba notices edits to the kernel's own file only, so this kind calls no kernel in another file.
    """
    return _compile(function, "")


def linked_kernel(function: Function) -> Function:
    """Compile a kernel that calls the inner kernels of the files beside its own, and keeps their rules.

    An edit to any of those files compiles it again.
    """
    sources = _digest(Path(function.__code__.co_filename).parent)
    return _compile(function, sources, **_LINKED)


def inner_kernel(function: Function) -> Function:
    """Compile a part of a linked kernel. It makes no array, and may add up in any order."""
    # A part that is not inlined has two copies, which round differently. The process that compiles would
    # call one and later ones the other, so that one seed gave two chains.
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "forceinline": True, **_LINKED}
    return cast(Function, numba.njit(**options)(function))


def bound(function: Callable[..., float], *arguments: Any) -> Callable[[], float]:
    """Return a kernel's call on these arguments, without numba's check of their types each time."""
    dispatcher: Any = function
    if not hasattr(dispatcher, "compile"):  # it is plain Python where compiling is switched off
        return partial(function, *arguments)
    key = function, _form(arguments)
    if key not in _entries:
        _entries[key] = dispatcher.compile(tuple(map(numba.typeof, arguments)))
    return partial(_entries[key], *arguments)


def _form(value: Any) -> object:
    """Tell apart the arguments that numba would, in a small part of its time."""
    if isinstance(value, tuple):
        return type(value), *map(_form, value)
    return (value.dtype, value.ndim, value.flags.num) if hasattr(value, "flags") else type(value)


@cache
def _digest(folder: Path) -> str:
    return sha256(b"\0".join(file.read_bytes() for file in sorted(folder.glob("*.py")))).hexdigest()[:16]


def _compile(function: Function, subfolder: str, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    config: Any = numba.config
    chosen = config.CACHE_DIR
    folder = writable(Path(chosen, subfolder)) if chosen else cache_folder("numba", subfolder)
    # Short of a folder of ours, numba would write into the installed package, or crash if it could not.
    if folder and not config.DISABLE_JIT:
        config.CACHE_DIR = os.fspath(folder)
        try:
            with suppress(RuntimeError):
                cached = numba.njit(cache=True, **options)(function)
                if Path(cached.stats.cache_path).is_relative_to(folder):
                    return cast(Function, cached)
        finally:
            config.CACHE_DIR = chosen
    return cast(Function, numba.njit(**options)(function))
