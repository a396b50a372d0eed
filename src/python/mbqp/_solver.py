"""One call into the library, with options, callbacks and Ctrl-C.

Python handles signals on its main thread and only between bytecodes. So the call runs on a thread of its
own, while the caller waits and turns Ctrl-C into mbqp_interrupt.
"""

import os
import threading
import warnings
import weakref
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ._arrays import copy_of
from ._library import LOG_WARNING, LogCallback, Message, SolutionCallback, c_string, library, raise_on
from ._result import Improvement

OptionValue: TypeAlias = str | float | os.PathLike[str] | None
OnLog: TypeAlias = Callable[[str], object]
OnSolution: TypeAlias = Callable[[Improvement], object]

# A signal that lands on another thread does not wake the main one, which therefore looks this often.
POLL_SECONDS = 0.05


def option_text(value: OptionValue) -> bytes | None:
    if isinstance(value, bool | np.bool_):
        return b"on" if value else b"off"
    return None if value is None else c_string(str(value))


class Solver:
    def __init__(self, options: Mapping[str, OptionValue]) -> None:
        self.handle: int = library.mbqp_solver_create()
        if not self.handle:
            raise MemoryError
        weakref.finalize(self, library.mbqp_solver_free, self.handle)
        self.interrupted = False  # by Ctrl-C
        self.raised: list[BaseException] = []  # by callbacks, which cannot raise through C
        self.warnings: list[str] = []
        message = Message()
        for name, value in options.items():
            raise_on(
                library.mbqp_set_option(self.handle, c_string(name), option_text(value), message), message
            )

    def guarded(self, callback: Callable[[Any], object], argument: object) -> object:
        try:
            return None if self.raised else callback(argument)
        except BaseException as error:
            self.raised.append(error)
            library.mbqp_interrupt(self.handle)
            return None

    def log_callback(self, on_log: OnLog | None) -> Any:
        def relay(_context: int, level: int, line: bytes) -> None:
            if on_log:
                self.guarded(on_log, line.decode(errors="replace"))
            elif level == LOG_WARNING:
                self.warnings.append(line.decode(errors="replace"))

        return LogCallback(relay)

    def solution_callback(self, on_solution: OnSolution | None, variables: int) -> Any:
        if not on_solution:
            return SolutionCallback()

        def relay(_context: int, x: Any, objective: float, seconds: float, source: bytes) -> None:
            improvement = Improvement(copy_of(x, variables), objective, seconds, source.decode())
            if self.guarded(lambda each: bool(on_solution(each)), improvement):
                library.mbqp_interrupt(self.handle)

        return SolutionCallback(relay)

    def wait_for(self, finished: threading.Event) -> None:
        """Whatever is raised meanwhile, the call has to end before its arguments may be freed."""
        while not finished.is_set():
            try:
                finished.wait(POLL_SECONDS)
            except BaseException as error:
                library.mbqp_interrupt(self.handle)
                if isinstance(error, KeyboardInterrupt):
                    self.interrupted = True
                else:
                    self.raised.append(error)

    def call(
        self,
        function: Callable[..., int],
        *arguments: object,
        on_log: OnLog | None = None,
        on_solution: OnSolution | None = None,
        variables: int = 0,
    ) -> None:
        """function(solver, *arguments, message), with its error raised as an exception."""
        callbacks = self.log_callback(on_log), self.solution_callback(on_solution, variables)
        message, errors, finished = Message(), [0], threading.Event()

        def work() -> None:
            try:
                library.mbqp_on_log(self.handle, callbacks[0], None)
                library.mbqp_on_solution(self.handle, callbacks[1], None)
                errors[0] = function(self.handle, *arguments, message)
            except BaseException as error:
                self.raised.append(error)
            finished.set()

        threading.Thread(target=work).start()
        self.wait_for(finished)
        if self.raised:
            raise self.raised[0]
        if errors[0] and self.interrupted:
            raise KeyboardInterrupt
        raise_on(errors[0], message)
        for line in self.warnings:
            warnings.warn(line, stacklevel=3)
