"""A line on the terminal that counts the kernels as they are compiled."""

import sys
from collections.abc import Callable


class CompileProgress:
    """A child process sets `on_kernel` to tell its parent, which then calls `count`."""

    def __init__(self) -> None:
        self.on_kernel: Callable[[], None] = self.show
        self._compiled, self._line = 0, ""

    def count(self) -> None:
        """One more kernel is done."""
        self._compiled += 1
        self.on_kernel()

    def show(self) -> None:
        """Unlike a progress bar, this needs no turning on: else a first call would seem to hang."""
        self._write(f"krho: {self._compiled} kernels compiled; later runs reuse them")

    def hide(self) -> None:
        """Clear the line."""
        self._write("")

    def _write(self, line: str) -> None:
        if (
            line != self._line
            and sys.stderr
            and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        ):
            print(f"\r{line:{len(self._line)}}", end="\r", file=sys.stderr, flush=True)
            self._line = line


progress = CompileProgress()
