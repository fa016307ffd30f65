"""The ways in which a user's algorithm can fail to give an answer."""

from krho.errors import InputError

# After its time limit, an algorithm has this long to hand in its best solution.
GRACE_SECONDS = 3.0


class RunFailedError(InputError):
    """`status` is `crashed`, `timed_out`, `unreadable` or `out_of_memory`, as in the tables."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), (self.status, str(self))
