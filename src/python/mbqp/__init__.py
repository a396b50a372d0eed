"""A solver for mixed binary quadratic programs:

    minimise or maximise  x'Hx + c'x + constant
    subject to            row_lower <= Ax <= row_upper,  lower <= x <= upper,  some x[j] in {0, 1}.

A model may also have general integers, quadratic rows, indicators, SOS and semi-continuous variables.
The dimod sampler is in mbqp.sampler.
"""

from ._library import library
from ._model import Evaluation, Model, read, solve
from ._result import Improvement, Result, Solution
from ._session import Session

__all__ = ["Evaluation", "Improvement", "Model", "Result", "Session", "Solution", "read", "solve"]
__version__: str = library.mbqp_version().decode()
