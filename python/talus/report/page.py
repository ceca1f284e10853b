"""What a report holds, and its HTML. Every text passes through `tag`, which escapes it."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .inputs import GROUPS, Row, describe
from .plot import Plot, Table, svgs
from .result import Result
from .wording import NOT_MODELLED, OLD_FORMAT, figure

ON_A_LINE = "along one line: the flow neither spreads sideways nor is channelled"
ON_A_MAP = "on a map, as a layer whose motion is averaged over its thickness"
PICTURE_BYTES = 5_000_000  # of all the panels of a page that has maps


@dataclass
class Headline:
    title: str
    value: str
    unit: str
    note: str


@dataclass(frozen=True)
class Notice:
    kind: str  # failure, warning or note
    text: str


@dataclass
class Inputs:
    caption: str
    rows: Sequence[Row]
    cases: Sequence[tuple[str, str]]  # as text, each with its title


@dataclass
class Film:
    script: str  # that draws a frame for player.js
    data: Callable[[], dict[str, object]]
    write_gif: Callable[[str, Path], None]  # with a title
    backdrop: Plot | None = None  # whose panels the frames are laid over


@dataclass
class Report:
    title: str
    subtitle: str
    version: str
    headlines: Sequence[Headline] = ()
    overview: Table | None = None
    notices: Sequence[Notice] = ()
    film: Film | None = None
    sections: Sequence[Plot | Table | Inputs] = ()
    is_map: bool = False


def run_notices(run: Result) -> list[Notice]:
    time = figure(run.summary["time"])
    endings = {"failed": f"the run failed, so it gives no runout: {run.message}",
               "interrupted": f"the run was interrupted at {time} s, so no figure is final"}
    return [*([Notice("failure", endings[run.status])] if run.status in endings else []),
            *([Notice("warning", OLD_FORMAT.format("case"))] if run.is_old else []),
            *(Notice("warning", line) for line in run.warnings)]


def bare(run: Result, rows: Sequence[Row]) -> Report:
    """All that there is of a run that failed before its first frame."""
    case = Inputs("", rows, [("The case as YAML", run.case_text)])
    return Report(run.name, " · ".join([*describe(run.case, run.summary["cells"]), run.path.name]),
                  run.version, notices=run_notices(run), sections=[case], is_map=run.is_map)


class Markup(str):
    """Text that is HTML already."""


def tag(name: str, /, *children: str, **attributes: str) -> Markup:
    """An attribute is spelt with _ for -, and may end in one, as class_ must."""
    words = "".join(f' {key.strip("_").replace("_", "-")}="{html.escape(value)}"'
                    for key, value in attributes.items())
    inside = "".join(c if isinstance(c, Markup) else html.escape(c) for c in children)
    return Markup(f"<{name}{words}>" + ("" if name == "meta" else f"{inside}</{name}>"))


def asset(name: str) -> Markup:
    return Markup(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def headline_html(h: Headline) -> Markup:
    unit = (" " * (h.unit not in ("", "°")) + h.unit) * bool(re.search(r"\d", h.value))
    return tag("div", tag("dt", h.title), tag("dd", h.value, tag("span", unit), class_="value"),
               tag("dd", re.sub(r"(?<=\d) (?=[msEN]\b)", "\N{NO-BREAK SPACE}", h.note)))


def headlines_html(headlines: Sequence[Headline]) -> Markup:
    """In rows of about one length, with at most six to a wide page and four to a narrow one."""
    wide, narrow = (math.ceil(len(headlines) / math.ceil(len(headlines) / most)) for most in (6, 4))
    return tag("dl", *map(headline_html, headlines), class_="headlines",
               style=f"--wide: {wide}; --narrow: {narrow}")


def notice_html(notice: Notice) -> Markup:
    lead = {"failure": "Not finished: ", "warning": "Warning: ", "note": "Note: "}[notice.kind]
    return tag("p", tag("strong", lead), notice.text, class_=f"notice {notice.kind}")


def cell_html(text: str) -> Markup:
    """Words and formulas may be broken to fit the paper, and a number never is."""
    return tag("td", text, class_="long") if len(text) > 14 else tag("td", text)


def table_html(table: Table) -> Markup:
    marks = [tag("svg", tag("path", d="M0 4H28", stroke=t.colour, stroke_width="2.5",
                            stroke_dasharray=" ".join(f"{2 * d:g}" for d in t.dashes) or "none"),
                 viewBox="0 0 28 8", class_="mark") for t in table.lines]

    def part(columns: slice) -> Markup:
        rows = (tag("tr", tag("th", *marks[k:k + 1], row[0], scope="row"),
                    *map(cell_html, row[columns]))
                for k, row in enumerate(table.rows))
        head = (tag("th", cell, scope="col") for cell in (table.head[0], *table.head[columns]))
        return tag("table", tag("thead", tag("tr", *head)), tag("tbody", *rows))

    return tag("div", *(part(slice(k, k + table.most_columns))
                        for k in range(1, len(table.head), table.most_columns)), class_="table")


def inputs_html(inputs: Inputs) -> Markup:
    def group(title: str) -> Markup:
        return tag("table", tag("caption", title), tag("tbody", *(
            tag("tr", tag("th", row.title, " ", tag("code", row.key * (row.key != row.title)),
                          scope="row"), tag("td", row.value))
            for row in inputs.rows if row.group == title)))

    titles, usual = dict.fromkeys(row.group for row in inputs.rows), list(GROUPS.values())
    return tag("section", tag("h2", "Inputs"), tag("p", inputs.caption),
               tag("div", *map(group, sorted(titles, key=lambda t: usual.index(t) if t in usual
                                             else -1)), class_="inputs"),
               *(tag("details", tag("summary", title), tag("pre", case))
                 for title, case in inputs.cases), id="case")


def panels_html(plot: Plot, allowance: float) -> Markup:
    drawings, key = svgs(plot, allowance)
    panels = (tag("figure", Markup(drawing), aria_label=panel.title,
                  class_="wide" if panel.sheet and panel.sheet.is_wide else "half")
              for drawing, panel in zip(drawings, plot.panels))
    return Markup(tag("div", *panels, class_="panels")
                  + (tag("figure", Markup(key), class_="legend") if key else ""))


def film_html(film: Film, allowance: float) -> Markup:
    stage = (panels_html(film.backdrop, allowance) if film.backdrop else
             tag("canvas", id="view", role="img", aria_label="The flow on its terrain"))
    data = json.dumps(film.data(), allow_nan=False).replace("<", "\\u003c")
    return Markup(asset("player.html").format(stage=stage)
                  + tag("script", Markup(data), type="application/json", id="frames"))


def allowance_of(report: Report) -> float:
    """The bytes that a panel may take. Only a map can be too intricate."""
    plots = [*report.sections, report.film and report.film.backdrop]
    panels = [panel for plot in plots if isinstance(plot, Plot) for panel in plot.panels]
    return PICTURE_BYTES / len(panels) if any(panel.sheet for panel in panels) else math.inf


def section_html(section: Plot | Table | Inputs, allowance: float) -> Markup:
    if isinstance(section, Inputs):
        return inputs_html(section)
    if isinstance(section, Table):
        return tag("section", tag("h2", section.title), table_html(section))
    return tag("section", tag("h2", section.title), tag("p", section.caption),
               table_html(section.table) if section.table else "",
               panels_html(section, allowance), id=section.name)


def render(report: Report) -> str:
    script = Markup(asset("player.js") + asset(report.film.script) if report.film else "")
    allowance = allowance_of(report)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = ("default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
              f"script-src 'sha256-{digest}'")
    head = tag("head", tag("meta", charset="utf-8"),
               tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
               tag("meta", http_equiv="Content-Security-Policy", content=policy),
               tag("title", f"{report.title} · Talus"), tag("style", asset("page.css")))
    body = [tag("header", tag("h1", report.title), tag("p", report.subtitle))]
    body += (notice_html(n) for n in report.notices if n.kind == "failure")
    if report.headlines:
        body.append(headlines_html(report.headlines))
    if report.overview:
        body.append(tag("section", table_html(report.overview), id="overview"))
    body += (notice_html(n) for n in report.notices if n.kind != "failure")
    if report.film:
        body += [film_html(report.film, allowance), tag("script", script)]
    body += (section_html(section, allowance) for section in report.sections)
    body.append(tag("footer", f"Computed by Talus {report.version}, "
                              f"{ON_A_MAP if report.is_map else ON_A_LINE}. {NOT_MODELLED}"))
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", tag("main", *body)), lang="en")
