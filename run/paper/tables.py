"""Markdown tables that also read well in a terminal."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"\n### {title}\n")
    for line in lines:
        print("|", " | ".join(map(str.ljust, line, widths)), "|", flush=True)


def listed(form: str, values: Iterable[float]) -> str:
    return ", ".join(map(form.format, values))


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    verdict: str


def percentage(claim: str, paper: float, ours: float) -> Claim:
    """`paper` is in per cent, as printed there, and `ours` is a share."""
    return Claim(claim, f"{paper:g}%", f"{ours:.1%}", f"{100 * ours - paper:+.1f} points")


def statement(claim: str, ours: str, holds: object) -> Claim:
    return Claim(claim, "yes", ours, "holds" if holds else "does not hold")


def print_claims(title: str, claims: Iterable[Claim]) -> None:
    print_table(title, ["Claim", "Paper", "Talus", "Difference"], claims)
