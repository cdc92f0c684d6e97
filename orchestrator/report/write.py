"""Writes a report folder."""

import base64
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from orchestrator.analysis.across import COLUMNS as ACROSS_COLUMNS
from orchestrator.analysis.findings import Findings
from orchestrator.analysis.runs import CELL, PROBLEM
from orchestrator.analysis.summary import run_counts
from orchestrator.phrases import plural
from orchestrator.report.conclusion import conclusion
from orchestrator.report.contents import sections
from orchestrator.report.latex import as_latex
from orchestrator.report.painter import Painter
from orchestrator.report.saving import save
from orchestrator.report.table import as_csv, as_markdown, frame_as_csv
from orchestrator.report.words import meaning_of_marks, method_names, reconstruction_note
from orchestrator.store.manifest import Manifest

_INNER = ["name", "variant", "sign", "comparable", "resolution", "unsolved_mean", "rounding", "is_mean", "stated_runs"]
_LEADING = ["function", "dim", "algo", "setting"]


def _data_files(findings: Findings) -> dict[str, str]:
    inner = [name for name in findings.summary if name.startswith("counted_")]
    summary = findings.summary.assign(runs=run_counts(findings.summary).astype("Int64")).drop(columns=[*_INNER, *inner])
    fidelity = dict(zip(summary["algo"], summary["fidelity"], strict=True))
    tests = findings.tests.drop(columns="lean").assign(fidelity=lambda table: table["algo"].map(fidelity))
    frames = {"summary": summary, "pairwise": tests}
    ordered = {name: frame[[*_LEADING, *frame.columns.drop(CELL)]] for name, frame in frames.items()}
    by_dim = [table for group, table in findings.across.items() if group.dim is not None]
    ordered["across"] = pd.concat(by_dim)[ACROSS_COLUMNS[:7]]
    if len(findings.designs):
        ordered["designs"] = findings.designs
    if findings.standings:
        ordered["entrants"] = pd.concat([standings.cells for standings in findings.standings])
    if len(findings.replication):
        ordered["replication"] = findings.replication
    return {f"{name}.csv": frame_as_csv(frame) for name, frame in ordered.items()}


def write(
    findings: Findings,
    manifest: Manifest,
    title: str,
    folder: Path,
    painter: Painter | None,
    plotted: Sequence[str] = (),
) -> Path:
    """Returns the path of the page. Without a painter there are no figures."""
    content = sections(findings, painter is not None, plotted)
    pictures = [picture for section in content for picture in section.pictures]
    texts, files, images = _data_files(findings), dict[str, bytes](), {}
    for section in content:
        for table in (*section.tables, *section.details):
            for ending, form in (("csv", as_csv), ("md", as_markdown), ("tex", as_latex)):
                texts[f"tables/{table.name}.{ending}"] = form(table)
    for name, forms in painter.render(pictures).items() if painter else ():
        files |= {f"figures/{name}.{ending}": data for ending, data in forms.items()}
        images[name] = base64.b64encode(forms["png"]).decode()
    names, summary = method_names(findings.summary), findings.summary
    counts = (
        (len(names), "method"),
        (len(summary[PROBLEM].drop_duplicates()), "problem"),
        (summary.loc[~summary["is_mean"], "runs"].sum(), "run"),
        (summary["is_mean"].sum(), "mean"),
    )
    pages = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    texts["index.html"] = pages.get_template("index.html").render(
        title=title,
        size=", ".join(plural(*count) for count in counts if count[0]),
        account=findings.account,
        conclusion=conclusion(findings),
        caveats=findings.caveats,
        marks=f"{meaning_of_marks(names[findings.control])} Tests are at {findings.criteria}."
        if len(findings.tests)
        else "",
        reconstruction=reconstruction_note(summary),
        sections=content,
        images=images,
        manifest=manifest,
    )
    save(folder, files | {name: text.encode() for name, text in texts.items()})
    return folder / "index.html"
