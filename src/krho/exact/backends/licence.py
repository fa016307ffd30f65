"""Why Gurobi refused a licence, and how long it is worth asking again. Imports no solver."""

import enum
import logging
import os
import random
import re
import time
from collections.abc import Callable
from typing import TypeVar

from krho.errors import InputError

Result = TypeVar("Result")

ANSWER_SECONDS = 20.0  # Gurobi itself may wait for a silent server without end.
_DEFAULT_WAIT_SECONDS = 3600
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.5, 60.0
_RECONNECT_SECONDS = 8.0
_NO_LICENSE, _NETWORK, _JOB_REJECTED, _WEB_LICENSE = 10009, 10022, 10023, 10030

_granted: set[str | None] = set()
_log = logging.getLogger(__name__)


class Refusal(enum.Enum):
    """Each value tells the user what to do, unless HiGHS will serve."""

    MISSING = "install or renew it"
    FOR_ANOTHER_VERSION = "renew it, or install the gurobipy of its major version"
    BUSY = "run fewer jobs at once, or raise KRHO_LICENCE_WAIT"
    OUT_OF_REACH = "check its server and its file (gurobi.lic, or GRB_LICENSE_FILE)"


LASTING = Refusal.MISSING, Refusal.FOR_ANOTHER_VERSION


class LicenceError(InputError):
    """Gurobi gave no licence. `cause` has its own words."""

    def __init__(self, refusal: Refusal, cause: str) -> None:
        super().__init__(refusal, cause)
        self.refusal, self.cause = refusal, " ".join(cause.split()).rstrip(".")

    def __str__(self) -> str:
        state = self.refusal.name.lower().replace("_", " ")
        return (
            f"the Gurobi licence is {state} ({self.cause}): {self.refusal.value}, or use the "
            "solver highs (--solver highs, or solver: highs in a campaign)"
        )


# Gurobi has one code for most of these, so only its words tell them apart.
_MISSING = re.compile(
    r"no gurobi license|could not find a license|license.{0,20}\bexpired", re.IGNORECASE
)
_OTHER_VERSION = re.compile(r"license is for version|not valid for gurobi version", re.IGNORECASE)
_BUSY = re.compile(r"use limit|in use|single-use|sessions|overage|job count", re.IGNORECASE)


def licence_error(code: int, message: str) -> LicenceError | None:
    """The refusal that one of Gurobi's errors stands for, if it concerns the licence."""
    if code not in (_NO_LICENSE, _NETWORK, _JOB_REJECTED, _WEB_LICENSE):
        return None
    if _MISSING.search(message):
        return LicenceError(Refusal.MISSING, message)
    if _OTHER_VERSION.search(message):
        return LicenceError(Refusal.FOR_ANOTHER_VERSION, message)
    busy = code == _JOB_REJECTED or _BUSY.search(message)
    return LicenceError(Refusal.BUSY if busy else Refusal.OUT_OF_REACH, message)


def no_answer() -> LicenceError:
    """The error for a server that stayed silent."""
    return LicenceError(Refusal.OUT_OF_REACH, f"no answer within {ANSWER_SECONDS:g} s")


def note_granted() -> None:
    """Remember that the licence has worked, so that its server is known to exist."""
    _granted.add(licence_setting())


def licence_setting() -> str | None:
    """The licence file that the user has named, if any."""
    return os.environ.get("GRB_LICENSE_FILE")


def patiently(attempt: Callable[[], Result]) -> Result:
    """Repeat `attempt` while its `LicenceError` may pass, with pauses that grow.

    A busy licence is awaited for `KRHO_LICENCE_WAIT` seconds. So is one out of reach that was
    granted before. Otherwise that is more likely set up wrongly, and gets only a few seconds.
    """
    longest, pause = _wait_seconds(), _FIRST_PAUSE_SECONDS
    started, deadline = time.monotonic(), 0.0
    while True:
        try:
            return attempt()
        except LicenceError as error:
            now = time.monotonic()
            deadline = deadline or now + longest  # From here: a licence may be lost late in a run.
            left = deadline - now
            if error.refusal is Refusal.OUT_OF_REACH and licence_setting() not in _granted:
                left = min(left, started + _RECONNECT_SECONDS - now)
            if error.refusal in LASTING or left <= 0:
                raise
            if pause == _FIRST_PAUSE_SECONDS:
                _log.warning("waiting up to %.0f s for a Gurobi licence: %s", left, error.cause)
        # Jobs that were refused together must not all come back together.
        time.sleep(min(left, pause * random.SystemRandom().uniform(0.5, 1.5)))
        pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)


def _wait_seconds() -> int:
    stated = os.environ.get("KRHO_LICENCE_WAIT") or str(_DEFAULT_WAIT_SECONDS)
    if not (stated.isdecimal() and len(stated) < 10):
        raise InputError(f"KRHO_LICENCE_WAIT must be a whole number of seconds, not {stated!r}")
    return int(stated)
