"""Numbers and settings as people read them."""

from __future__ import annotations

import math
from collections.abc import Iterable

NONE = "–"
STATUS = {"at_rest": "came to rest", "end_time": "reached the end time",
          "interrupted": "was interrupted", "failed": "failed"}
NOT_REACHED = "not reached"
BOUND = " A figure with ≥ is a lower bound: the flow may get further."
NOT_MODELLED = "Powder clouds and water are not modelled."
ENTRAINED = "Entrained, normal to the ground"
IMPACT_AXIS = "Impact pressure (kPa)"
IMPACT = ("Impact pressure is ρu², the density times the square of the peak speed along the "
          "ground. It measures the push on an obstacle in the flow, before any factor for that "
          "obstacle's shape or size. It is not the pressure on the ground.")
OLD_FORMAT = ("this result is from an earlier Talus. It holds the final front, which may lie well "
              "short of the furthest reach, only the part of the speed along x, and no impact "
              "pressure; run the {} again for the runout, the true speed and the impact pressure")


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


def area_unit(area: float) -> tuple[float, str]:
    return (1e6, "km²") if area >= 1e7 else (1e4, "ha") if area >= 1e4 else (1, "m²")


def area_text(area: float) -> tuple[str, str]:
    """A figure and its unit."""
    divisor, unit = area_unit(area)
    return figure(area / divisor), unit


def volume_unit(volume: float) -> tuple[float, str]:
    """A divisor and a unit that keep the numbers on an axis short."""
    return ((1e6, "million m³") if volume >= 1e6 else (1e3, "thousand m³") if volume >= 1e4 else
            (1, "m³") if volume >= 0.1 else (1e-3, "litres"))


def shorten(text: str, most: int) -> str:
    """On one line. The middle gives way, since names tend to differ at their ends."""
    line = "".join(c if c.isprintable() else " " for c in text)
    return line if len(line) <= most else f"{line[:most // 2]}…{line[1 - (most + 1) // 2:]}"


def alternatives(values: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(values))


def level_name(pascals: float) -> str:
    return f"{pascals / 1000:g} kPa"


def impact_caption(densities: Iterable[float], thicknesses: Iterable[float]) -> str:
    return (f"{IMPACT} Here ρ is {alternatives(f'{rho:g}' for rho in densities)} kg/m³, and flow "
            f"counts where it is over {alternatives(f'{h:.3g}' for h in thicknesses)} m thick.")


def distance_caption(along_slope: bool) -> str:
    way = "along the slope" if along_slope else "horizontally"
    return f"Distances are measured {way} from the profile's x = 0."


def distance_title(along_slope: bool) -> str:
    return "Distance along the slope (m)" if along_slope else "Horizontal distance (m)"
