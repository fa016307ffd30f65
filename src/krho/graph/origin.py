"""Where a graph comes from, and messages that say so."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from krho.errors import InputError, NoWeightsError

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Origin:
    """A file or an object, by its `name` in messages. A position is a row, counted from 0."""

    name: str

    def error(self, message: str, position: int | None = None) -> InputError:
        """An error that names the input, and the place at `position`."""
        return InputError(self._locate(message, position))

    def no_weights(self, wanted: object = None, numeric: Sequence[object] = ()) -> NoWeightsError:
        """The error for an input that lacks the weights `wanted`, but has `numeric` attributes."""
        lack = "there are no weights" if wanted is None else f"no edge has a {wanted!r}"
        if numeric:
            way_out = f"choose with --weight NAME or weight= among the numeric {listed(numeric)}"
        else:
            way_out = "drop " + (
                "--weighted" if wanted in (None, "weight") else "--weight or weight="
            )
        error = NoWeightsError(self._locate(f"{lack}: {way_out}", None))
        error.numeric = tuple(map(str, numeric))
        return error

    def inform(self, message: str, position: int | None = None) -> None:
        """Report a routine choice."""
        _log.info("%s", self._locate(message, position))

    def warn(self, message: str, position: int | None = None) -> None:
        """Report a choice that may not be what the user meant."""
        _log.warning("%s", self._locate(message, position))

    def _locate(self, message: str, position: int | None) -> str:
        return f"{self.name}{'' if position is None else self._place(position)}: {message}"

    def _place(self, position: int) -> str:
        return f", row {position + 1}"


def excerpt(text: str | bytes) -> str:
    """A piece of the input, quoted and short enough for a message."""
    shown = text[:400].decode(errors="replace") if isinstance(text, bytes) else text
    return repr(shown if len(shown) <= 60 else f"{shown[:60]}…")


def counted(number: int, noun: str) -> str:
    """Such as `1 row` and `1,200 rows`."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(names: Sequence[object]) -> str:
    """Names from the input, few enough for a message."""
    return ", ".join(excerpt(str(name)) for name in names[:20]) + ", …" * (len(names) > 20)
