"""The ways in which a user's algorithm can fail to give an answer."""

import signal

from krho.errors import InputError


class RunFailedError(InputError):
    """`status` is `crashed`, `timed_out` or `unreadable`, as in the result tables."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), (self.status, str(self))


def how_it_ended(exit_code: int) -> str:
    """A process's end in words. A negative code is the signal that ended it."""
    if exit_code >= 0:
        return f"ended with exit code {exit_code}"
    return f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
