"""Seeds that depend on what is drawn, not on the order in which jobs run."""

import hashlib
import json
import numbers


def derive_seed(*parts: object) -> int:
    """Hash `parts` to a seed below 2**31, the same on every machine and in every version.

    Equal numbers give equal seeds, whatever their type: 3, 3.0 and NumPy's 3.
    """
    text = json.dumps(_canonical(parts), sort_keys=True)
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big") >> 1


def _canonical(part: object) -> object:
    if isinstance(part, numbers.Integral):
        return int(part)
    if isinstance(part, numbers.Real):
        return int(float(part)) if float(part).is_integer() else float(part)
    if isinstance(part, dict):
        return {str(key): _canonical(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [_canonical(item) for item in part]
    return part
