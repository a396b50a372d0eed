"""The shared library, and the declarations of <mbqp/mbqp.h> that this package uses."""

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_void_p
from pathlib import Path
from typing import Any

Doubles = POINTER(c_double)
LogCallback = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)
SolutionCallback = ctypes.CFUNCTYPE(None, c_void_p, Doubles, c_double, c_double, c_char_p)

ERROR_MEMORY, ERROR_SYSTEM, ERROR_STOPPED, ERROR_REJECTED = 1, 2, 6, 7
LOG_WARNING = 0


class Message(ctypes.Structure):
    _fields_ = [("text", ctypes.c_char * 512)]

    def __str__(self) -> str:
        return str(self.text, errors="replace")


class Entries(ctypes.Structure):
    _fields_ = [("count", c_int), ("row", POINTER(c_int)), ("column", POINTER(c_int)), ("value", Doubles)]


class Arrays(ctypes.Structure):
    _fields_ = [
        ("variables", c_int),
        ("rows", c_int),
        ("maximize", c_int),
        ("H", Entries),
        ("c", Doubles),
        ("constant", c_double),
        ("A", Entries),
        ("row_lower", Doubles),
        ("row_upper", Doubles),
        ("lower", Doubles),
        ("upper", Doubles),
        ("binary", POINTER(ctypes.c_ubyte)),
        ("variable_names", POINTER(c_char_p)),
        ("row_names", POINTER(c_char_p)),
    ]


class Option(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("argument", c_char_p), ("initial", c_char_p), ("help", c_char_p)]


# Each function's result, then its arguments. Builders, models, sessions and solvers are opaque pointers.
PROTOTYPES: dict[str, list[Any]] = {
    "mbqp_version": [c_char_p],
    "mbqp_builder_create": [c_int, POINTER(Arrays), POINTER(c_void_p), POINTER(Message)],
    "mbqp_builder_set_integer": [c_int, c_void_p, c_int, POINTER(c_int), POINTER(Message)],
    "mbqp_builder_set_semi_continuous": [c_int, c_void_p, c_int, POINTER(c_int), POINTER(Message)],
    "mbqp_builder_add_products": [c_int, c_void_p, c_int, POINTER(Entries), POINTER(Message)],
    "mbqp_builder_set_indicator": [c_int, c_void_p, c_int, c_int, c_int, POINTER(Message)],
    "mbqp_builder_add_sos": [c_int, c_void_p, c_int, c_int, POINTER(c_int), Doubles, POINTER(Message)],
    "mbqp_builder_finish": [c_int, c_void_p, POINTER(c_void_p), POINTER(Message)],
    "mbqp_builder_free": [None, c_void_p],
    "mbqp_model_read": [c_int, c_void_p, c_char_p, POINTER(c_void_p), POINTER(Message)],
    "mbqp_model_write": [c_int, c_void_p, c_void_p, c_char_p, POINTER(Message)],
    "mbqp_model_free": [None, c_void_p],
    "mbqp_model_variables": [c_int, c_void_p],
    "mbqp_model_rows": [c_int, c_void_p],
    "mbqp_model_maximizes": [c_int, c_void_p],
    "mbqp_model_variable_name": [c_int, c_void_p, c_int, c_char_p, c_int],
    "mbqp_model_find_variable": [c_int, c_void_p, c_char_p],
    "mbqp_model_find_row": [c_int, c_void_p, c_char_p],
    "mbqp_check": [c_int, c_void_p, Doubles, Doubles, Doubles, POINTER(Message)],
    "mbqp_solver_create": [c_void_p],
    "mbqp_solver_free": [None, c_void_p],
    "mbqp_set_option": [c_int, c_void_p, c_char_p, c_char_p, POINTER(Message)],
    "mbqp_option_at": [POINTER(Option), c_int],
    "mbqp_option_applies": [c_int, c_char_p, c_char_p],
    "mbqp_set_start": [c_int, c_void_p, c_int, Doubles],
    "mbqp_on_log": [None, c_void_p, LogCallback, c_void_p],
    "mbqp_on_solution": [None, c_void_p, SolutionCallback, c_void_p],
    "mbqp_interrupt": [None, c_void_p],
    "mbqp_solve": [c_int, c_void_p, c_void_p, POINTER(Message)],
    "mbqp_relax": [c_int, c_void_p, c_void_p, POINTER(Message)],
    "mbqp_session_create": [c_int, c_void_p, POINTER(c_void_p), POINTER(Message)],
    "mbqp_session_free": [None, c_void_p],
    "mbqp_session_set_row_sides": [
        c_int,
        c_void_p,
        c_int,
        POINTER(c_int),
        Doubles,
        Doubles,
        POINTER(Message),
    ],
    "mbqp_session_set_bounds": [c_int, c_void_p, c_int, POINTER(c_int), Doubles, Doubles, POINTER(Message)],
    "mbqp_session_set_costs": [c_int, c_void_p, c_int, POINTER(c_int), Doubles, POINTER(Message)],
    "mbqp_session_solve": [c_int, c_void_p, c_void_p, POINTER(Message)],
    "mbqp_get_status": [c_int, c_void_p],
    "mbqp_get_stop": [c_int, c_void_p],
    "mbqp_status_name": [c_char_p, c_int],
    "mbqp_stop_name": [c_char_p, c_int],
    "mbqp_solution_count": [c_int, c_void_p],
    "mbqp_get_solution": [Doubles, c_void_p, c_int],
    "mbqp_get_objective": [c_double, c_void_p, c_int],
    "mbqp_get_figure": [c_double, c_void_p, c_char_p],
    "mbqp_figure_name": [c_char_p, c_void_p, c_int],
}


def load() -> ctypes.CDLL:
    """A wheel carries the library. MBQP_LIBRARY names another, such as that of a build folder."""
    path = os.environ.get("MBQP_LIBRARY") or str(Path(__file__).with_name("libmbqp.so"))
    try:
        loaded = ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(f"{error}; install mbqp with pip, or set MBQP_LIBRARY to libmbqp.so") from None
    for name, (result, *arguments) in PROTOTYPES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


library = load()


def raise_on(error: int, message: Message) -> None:
    if error:
        kinds = {ERROR_MEMORY: MemoryError, ERROR_SYSTEM: OSError, ERROR_STOPPED: TimeoutError}
        raise kinds.get(error, ValueError)(str(message))


def c_string(text: str | bytes) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a zero character")
    return encoded


def option_names() -> list[str]:
    names: list[str] = []
    while option := library.mbqp_option_at(len(names)):
        names.append(option.contents.name.decode().replace("-", "_"))
    return names
