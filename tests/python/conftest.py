"""The tests use the library and the programs of the ordinary build, or of the one that MBQP_LIBRARY names."""

import os
from pathlib import Path

os.environ.setdefault("MBQP_LIBRARY", str(Path(__file__).parents[2] / "build/libmbqp.so"))
