"""Compile a hot loop with Numba."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.ccallback import CFunc
from numba.extending import intrinsic, overload

from optci.core.running import elementwise
from optci.core.running.progress import being_compiled
from optci.core.running.sources import source_checksum

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


class _NamedBySource(CompileResultCacheImpl):  # type: ignore[misc]
    """Puts a checksum of all the source that a function can reach in the names of its files.

    Numba checks only the function's own file, although it compiles in steps and constants from
    others, and pip leaves the compiled code behind when it upgrades a package.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._checksum = source_checksum(Path(function.__code__.co_filename), Path(__file__))

    @property
    def filename_base(self) -> str:
        return f"{super().filename_base}.{self._checksum}"


class _DisposableCache(FunctionCache):  # type: ignore[misc]
    """Compiled code can be made again, so trouble with its files only costs time."""

    _impl_class = _NamedBySource

    def load_overload(self, signature: object, context: object) -> object:
        try:
            code = super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise almost anything.
            with suppress(OSError):
                self.flush()
            code = None
        if code is None:  # Numba now compiles it, and then saves it.
            being_compiled.add(self)
        return code

    def save_overload(self, signature: object, code: object) -> None:
        being_compiled.discard(self)
        with suppress(Exception):
            super().save_overload(signature, code)


def compiled(function: Function) -> Function:
    """The function must not allocate: reference counting is off, as it outweighs the arithmetic."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # No source to read, or no folder to write in.
        dispatcher._cache = _DisposableCache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A step of a compiled loop, which is compiled as a part of that loop."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


_FOUR_NUMBERS = numba.types.UniTuple(numba.float64, 4)

_CALLBACK_LOCK = threading.Lock()


@cache
def _callback(function: Callable[..., Any]) -> Any:
    arguments = (numba.float64,) * function.__code__.co_argcount
    callback: Any = CFunc(
        function, (arguments, _FOUR_NUMBERS), {}, {"error_model": "numpy", "_nrt": False}
    )
    with suppress(RuntimeError, OSError):
        callback._cache = _DisposableCache(function)
    callback.compile()
    return callback


def address_of(function: Callable[..., tuple[float, float, float, float]]) -> int:
    """Compile a function from numbers to four numbers, for `call_at`.

    A loop that is handed the address is compiled once, whichever function it is to call.
    """
    with _CALLBACK_LOCK:  # A second copy would be dropped while its address was in use.
        return int(_callback(function).address)


def _call_at(_: Any, address: Any, numbers: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = len(numbers)
        kind = ir.FunctionType(context.get_value_type(_FOUR_NUMBERS), [ir.DoubleType()] * count)
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(
            function, [builder.extract_value(arguments[1], at) for at in range(count)]
        )

    if numbers == numba.types.UniTuple(numba.float64, len(numbers)):
        return _FOUR_NUMBERS(address, numbers), generate
    return None


call_at: Callable[[int, tuple[float, ...]], tuple[float, float, float, float]] = intrinsic(_call_at)
"""In compiled code, call the function at an `address_of` with a tuple of floats."""

overload(elementwise.choose)(
    lambda condition, if_true, if_false: (
        lambda condition, if_true, if_false: if_true if condition else if_false
    )
)
overload(elementwise.everywhere)(lambda condition: lambda condition: condition)
