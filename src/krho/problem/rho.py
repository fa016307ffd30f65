"""ρ, given as a number or in terms of n."""

import math
import re

from krho.errors import InputError, whole_number

_FORM = re.compile(
    r"(?P<number>\d{1,30})|n(?:-(?P<less>\d{1,30}))?|sqrt\(n\)"
    r"|(?P<factor>\d{1,30})?n/(?P<divisor>\d{1,30})"
)


def resolve_rho(rho: int | str, nodes: int) -> int:
    """Evaluate `rho` (`100`, `n-1`, `n/4`, `2n/3`, `sqrt(n)`), rounded down and at most n−1."""
    if not isinstance(rho, str):
        value = whole_number("rho", rho, 1)
    elif not (form := _FORM.fullmatch(rho.lower().replace(" ", "").replace("−", "-"))):
        raise InputError(
            f"rho must be a positive whole number, n-1, n/4, 2n/3 or sqrt(n), not {rho!r}"
        )
    elif form["number"]:
        value = whole_number("rho", int(form["number"]), 1)
    elif form["divisor"]:
        factor = whole_number("the factor in rho", int(form["factor"] or 1), 1)
        value = factor * nodes // whole_number("the divisor in rho", int(form["divisor"]), 1)
    elif form[0] == "sqrt(n)":
        value = math.isqrt(nodes)
    else:
        value = nodes - int(form["less"] or 0)
    return max(0, min(value, nodes - 1))
