"""How far the reader has come, for a caller that wants to show it."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Literal

Stage = Literal["cells", "layout", "values", "index"]
listener: ContextVar[Callable[[Stage], None] | None] = ContextVar("listener", default=None)


def reached(stage: Stage) -> None:
    if tell := listener.get():
        tell(stage)
