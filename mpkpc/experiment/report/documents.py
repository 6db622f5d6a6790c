"""The whole report as an HTML page that needs no other file, and as a LaTeX document of the same outline."""

from base64 import b64encode
from dataclasses import dataclass, field, replace
from importlib.resources import files
from pathlib import Path

import jinja2

from mpkpc.experiment.report import outputs, paper, summary
from mpkpc.experiment.report.captions import Caption, plot_captions
from mpkpc.experiment.report.results import Results
from mpkpc.experiment.report.tables import build_tables
from mpkpc.experiment.report.tables.latex import escape
from mpkpc.experiment.report.tables.layout import split_for_screen
from mpkpc.experiment.report.tables.provenance import provenance_table
from mpkpc.experiment.report.tables.table import ReportTable
from mpkpc.io.atomic import write_text

_PLOT_SIZE = r"width=0.85\linewidth,height=0.8\textheight,keepaspectratio"


@dataclass(frozen=True)
class Section:
    """Sentences, then tables, then plots. The last two are given by name."""

    anchor: str
    title: str
    tables: list[str]
    plots: list[str] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)


def write(results: Results, directory: Path) -> None:
    tables, captions = build_tables(results), plot_captions(results)
    sections = [
        replace(section, tables=[name for name in section.tables if tables[name].rows()])
        for section in _outline(results)
    ]
    write_text(directory / outputs.PAGE, _page(results, directory, sections, tables, captions))
    write_text(directory / outputs.DOCUMENT, _latex_document(results, sections, captions))


def _outline(results: Results) -> list[Section]:
    """The experiment's own results come first, and the paper only if the experiment has one of its rows."""
    experiment = results.experiment
    on_the_paper = summary.on_the_paper(results) if outputs.replicates(experiment) else []
    cells = [cell for sweep in experiment.sweeps for cell in sweep.cells()]
    only_repeats_the_paper = not experiment.instances and all(map(paper.is_published, cells))
    opening = summary.own_results(results) + (on_the_paper if only_repeats_the_paper else [])

    sections = [Section("verdict", "Summary", ["solvers"], sentences=opening)]
    for table, sweep in outputs.sweep_tables(experiment).items():
        plots = [name for name, (owner, _) in outputs.sweep_plots(experiment).items() if owner is sweep]
        sections.append(Section(f"sweep-{sweep.name}", sweep.name, [table], plots))
    if experiment.instances:
        sections.append(Section("instances", "Instances from files", ["instances"], ["instances"]))
    sections.append(
        Section("comparison", "Comparison", ["pairs", "speedups", "quality"], ["progress", "profile"])
    )
    details = [*(["growth"] if experiment.sweeps else []), "gaps", "solver_statistics"]
    sections.append(Section("details", "Details", details, ["memory"]))
    if on_the_paper:
        sentences = [] if only_repeats_the_paper else on_the_paper
        sections.append(
            Section("replication", "The paper", [*outputs.REPLICATION], ["replication"], sentences)
        )
    return sections


def _page(
    results: Results,
    directory: Path,
    sections: list[Section],
    tables: dict[str, ReportTable],
    captions: dict[str, Caption],
) -> str:
    source = files(__package__).joinpath("page.html.j2").read_text(encoding="utf-8")
    template = jinja2.Template(
        source, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return template.render(
        experiment=results.experiment,
        config=results.experiment.model_dump_json(indent=2, exclude={"results_dir"}),
        warnings=results.warnings(results.runs),
        sections=sections,
        tables=tables,
        split=split_for_screen,
        captions=captions,
        images={
            name: b64encode(outputs.plot_path(directory, name, ".png").read_bytes()).decode()
            for name in captions
        },
        provenance=provenance_table(results),
        paper_notes=paper.NOTES,
    )


def _latex_document(results: Results, sections: list[Section], captions: dict[str, Caption]) -> str:
    """It inputs the tables and plots from their own files, as a paper would."""
    lines = [
        "% Run pdflatex twice in this folder: the columns of a long table settle on the second run.",
        r"\documentclass{article}",
        r"\usepackage[margin=25mm]{geometry}",
        r"\usepackage{booktabs,graphicx,longtable}",
        r"\renewcommand{\textfraction}{0}\renewcommand{\floatpagefraction}{0.8}",
        r"\begin{document}\sloppy",
    ]
    for section in sections:
        lines += ["", rf"\section{{{escape(section.title)}}}"]
        lines += [rf"\noindent {escape(sentence)}\par\smallskip" for sentence in section.sentences]
        lines += [rf"\input{{tables/{name}.tex}}" for name in section.tables]
        for name in section.plots:
            caption = " ".join([f"{captions[name].title}.", *captions[name].notes])
            lines += [
                r"\begin{figure}[!htbp]\centering",
                rf"\includegraphics[{_PLOT_SIZE}]{{plots/{name}.pdf}}",
                rf"\caption{{{escape(caption)}}}\label{{fig:{results.experiment.name}:{name}}}",
                r"\end{figure}",
            ]
        lines.append(r"\clearpage")
    return "\n".join([*lines, r"\end{document}", ""])
