"""Numbers and settings as people read them."""

from __future__ import annotations

import math
from pathlib import PurePath

NONE = "–"
STATUS = {"at_rest": "came to rest", "end_time": "reached the end time",
          "interrupted": "was interrupted", "failed": "failed"}


def figure(value: float, scale: float | None = None) -> str:
    """To three digits of `scale`, which is the value itself unless given."""
    if not math.isfinite(value):
        return NONE
    size = abs(scale or value)
    if size and not 1e-5 <= size < 1e9:
        return f"{value:.3g}".replace("-", "−")
    decimals = max(0, 2 - math.floor(math.log10(size))) if size else 0
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def percent(share: float) -> str:
    return f"{100 * share:+.1f}%".replace("-", "−") if math.isfinite(share) else NONE


def prefixed(size: float, unit: str) -> tuple[float, str]:
    """A divisor and a unit, such as 1000 and kPa, that suit values up to `size`."""
    power = min(int(math.log10(max(size, 1)) // 3), 4)
    return 1000.0 ** power, ("", "k", "M", "G", "T")[power] + unit


def shorten(text: str, most: int) -> str:
    """On one line. The middle gives way, since names tend to differ at their ends."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= most else f"{line[:most // 2]}…{line[1 - (most + 1) // 2:]}"


def value_text(value: object) -> str:
    if isinstance(value, dict) and "file" in value:
        return f"{PurePath(value['file']).name}: {value.get('column', '')}"
    return NONE if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def key_title(key: str) -> str:
    units = {"terrain.slope": "°", "domain.dx": "m", "material.xi": "m/s²"}
    return f"{key} ({units[key]})" if key in units else key


def setting(key: str, value: object) -> str:
    if key in ("model.pressure", "model.coordinates", "material.friction"):
        return str(value)
    if key == "terrain.slope":
        return f"slope {value_text(value)}°"
    return f"{key.partition('.')[2]} = {shorten(value_text(value), 24)}"


def distance_title(along_slope: bool) -> str:
    return "Distance along the slope (m)" if along_slope else "Horizontal distance (m)"
