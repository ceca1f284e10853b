"""What any report of several runs holds: their notices, and their inputs side by side."""

from __future__ import annotations

from collections.abc import Sequence

from . import inputs
from .page import Inputs, Notice, Report, run_notices
from .plot import Table
from .scene import Entry
from .wording import NONE


def notices(tracks: Sequence[Entry]) -> list[Notice]:
    """Each once, with the runs that it is about."""
    labels: dict[Notice, list[str]] = {}
    for track in tracks:
        for notice in run_notices(track.run):
            labels.setdefault(notice, []).append(track.label)
    return [Notice(n.kind, f"{n.text} ({'all runs' if len(of) == len(tracks) else '; '.join(of)})")
            for n, of in labels.items()]


def settings(tracks: Sequence[Entry], keys: Sequence[str],
             each: Sequence[Sequence[inputs.Row]]) -> list[Table | Inputs]:
    """What differs, and then what is common."""
    common = [row for row in each[0] if all(row in rows for rows in each) and row.key not in keys]
    titles = {key: inputs.name(key) for key in keys}
    titles |= {row.key or row.title: row.title for rows in each for row in rows
               if row not in common}
    values = [{row.key or row.title: row.value for row in rows} for rows in each]
    return [Table("Inputs that differ", ["Run", "File", *titles.values()],
                  [[t.label, t.run.path.name, *(own.get(key, NONE) for key in titles)]
                   for t, own in zip(tracks, values)], tracks, most_columns=5),
            Inputs("Those that all the runs share.", common,
                   [(f"{t.label}, as YAML", t.run.case_text) for t in tracks])]


def compared(tracks: Sequence[Entry], keys: Sequence[str]) -> Report:
    """The head of the page."""
    names = list(dict.fromkeys(t.run.name for t in tracks))
    return Report(names[0] if len(names) == 1 else f"{len(tracks)} runs compared",
                  f"{len(tracks)} runs" + f" that differ in {inputs.listed(keys)}" * bool(keys),
                  tracks[0].run.version, notices=notices(tracks), is_map=tracks[0].run.is_map)
