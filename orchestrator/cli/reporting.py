"""Makes a report from a study and results files, and prints its main table."""

from collections.abc import Sequence
from pathlib import Path

from algorithms.errors import SettingError
from orchestrator.analysis.findings import Findings, analyse
from orchestrator.analysis.pairwise import LOSS, TIE, WIN, headline
from orchestrator.analysis.runs import NO_DIM, PROBLEM
from orchestrator.analysis.sources import gather
from orchestrator.cli.console import columns, say, warn
from orchestrator.report.painter import Painter
from orchestrator.report.words import (
    RANKING_RULE,
    conclusion,
    meaning_of_marks,
    method_names,
    number,
    reconstruction_note,
)
from orchestrator.report.write import write
from orchestrator.store.study import Study

_MOST_ROWS, _MOST_METHODS = 60, 6


def _print_comparison(findings: Findings) -> None:
    summary, names, tests = findings.summary, method_names(findings.summary), headline(findings.tests)
    shown = [findings.control, *(algo for algo in names if algo != findings.control)][:_MOST_METHODS]
    marks = {
        (t.dim, t.setting, t.function, t.algo): t.verdict for t in tests.itertuples() if t.verdict in (WIN, TIE, LOSS)
    }
    rows: dict[tuple[int, str, str], dict[str, str]] = {}
    for cell in summary.itertuples():
        problem = (cell.dim, cell.setting, cell.function)
        solved = f" {cell.success_rate:4.0%}" if cell.success_rate >= 0 else ""
        mark = marks.get((*problem, cell.algo), " " if cell.complete else "†")
        rows.setdefault(problem, {})[cell.algo] = f"{number(cell.mean)}{solved} {mark}"
    lines = [
        [
            f"{function} ({setting})" if setting else function,
            "" if dim == NO_DIM else str(dim),
            *(row.get(a, "") for a in shown),
        ]
        for (dim, setting, function), row in list(rows.items())[:_MOST_ROWS]
    ]
    rates = " and success rate" if summary["success_rate"].notna().any() else ""
    say(f"\nMean {' or '.join(summary['quantity'].unique())}{rates}")
    say(columns(["function", "dim", *(f"{names[algo]}  " for algo in shown)], lines))
    if len(rows) > _MOST_ROWS or len(names) > len(shown):
        say(f"The report has all {len(names)} methods and {len(summary[PROBLEM].drop_duplicates()):,} problems.")
    if marks:
        say(f"{RANKING_RULE}\n{meaning_of_marks(names[findings.control])}")
    if note := reconstruction_note(summary):
        say(note)


def report(
    sources: Sequence[Path],
    out: Path | None = None,
    control: str | None = None,
    painter: Painter | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Path:
    """Returns the path of the page."""
    if absent := [source for source in sources if not source.exists() and source.suffix]:
        raise SettingError(f"There is no file {absent[0]}.")
    files = [source for source in sources if source.is_file()]
    studies = [Study.open(source) for source in sources if source not in files]
    if not sources or len(studies) > 1 or len({source.resolve() for source in sources}) < len(sources):
        raise SettingError("report takes one study, results files, or both: report STUDY [results.csv ...]")
    runs, manifest, notes = gather(studies[0] if studies else None, files, encoding, decimal)
    remembered = manifest.control if manifest.control in {*runs["algo"].unique(), *runs["name"].unique()} else None
    findings = analyse(runs, manifest, control or remembered, notes)
    folder = out or (Path("results", f"{files[0].stem}_csv") if files else studies[0].path)
    page = write(findings, manifest, " and ".join(s.resolve().name for s in sources), folder / "report", painter)
    _print_comparison(findings)
    say("\n" + "\n".join(conclusion(findings)))
    for caveat in findings.caveats:
        warn(caveat)
    say(f"\nReport: {page}")
    return page
