"""A table as LaTeX, to be `\\input` into a paper. It is never scaled: `layout` makes it fit."""

import re
import unicodedata
from collections.abc import Iterable

from mpkpc.experiment.report.tables import layout
from mpkpc.experiment.report.tables.layout import Part
from mpkpc.experiment.report.tables.table import NOTHING, ReportTable, spans
from mpkpc.experiment.report.text import APPROXIMATE_MARK

_SETTINGS = (
    rf"\fontsize{{{layout.FONT_SIZE}}}{{{1.2 * layout.FONT_SIZE:g}}}\selectfont"
    rf"\setlength{{\tabcolsep}}{{{layout.COLUMN_GAP / 2:g}pt}}"
)


def _greek_letters() -> dict[str, str]:
    """pdfLaTeX has them only in formulas, and has no commands for those that look like Latin ones."""
    names = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi"
    names += " upsilon chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
    letters = {}
    for name in names.split():
        case = "SMALL" if name.islower() else "CAPITAL"
        letters[unicodedata.lookup(f"GREEK {case} LETTER {name.replace('mbda', 'mda')}")] = rf"$\{name}$"
    return letters


_REPLACEMENTS = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        # Braced, or the \\ that ends the row before would take them for its own arguments.
        **{character: f"{{{character}}}" for character in "[]*"},
        **dict.fromkeys(map(chr, [*range(32), *range(127, 160)]), " "),
        **_greek_letters(),
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        "≥": r"$\geq$",
        "≤": r"$\leq$",
        "±": r"$\pm$",
        "\N{MULTIPLICATION SIGN}": r"$\times$",
        APPROXIMATE_MARK: r"$^\dagger$",
        NOTHING: r"\textendash{}",
    }
)


def escape(text: str) -> str:
    text = re.sub(r"-(?=-)", "-{}", text.translate(_REPLACEMENTS))
    text = re.sub(r"(?<![^\s(])-(?=[\d ])", "$-$", text)
    return re.sub(r'(?<!\S)"', "``", text).replace('"', "''")


def as_latex(table: ReportTable, label: str) -> str:
    """A float, or longtables if it would not fit a page. A wide table becomes parts, one below the other."""
    parts = layout.split(table)
    caption = rf"\caption{{{escape(table.title)}}}\label{{{label}}}"
    notes = [rf"\textbf{{{escape(warning)}}}" for warning in table.warnings] + [*map(escape, table.all_notes)]
    footer = [r"\par\medskip\noindent\parbox{\linewidth}{\raggedright", *notes, "}"]
    if layout.fits_a_page(table, parts):
        # In a two-column document, the starred float spans both columns.
        is_narrow = all(part.width <= layout.NARROW_WIDTH for part in parts)
        environment = "table" if is_narrow else "table*"
        lines = [r"% Needs \usepackage{booktabs}", rf"\begin{{{environment}}}[htbp]", caption]
        lines.append(rf"\centering{_SETTINGS}")
        for part in parts:
            lines += [rf"\par\medskip\begin{{tabular}}{{{_alignment(part)}}}", *_head(part)]
            lines += [*_body(table, part), r"\end{tabular}"]
        lines += [*footer, rf"\end{{{environment}}}"]
    else:
        lines = [r"% Needs \usepackage{booktabs,longtable}", rf"\begingroup{_SETTINGS}"]
        for part in parts:
            is_first = part is parts[0]
            lines += [] if is_first else [r"\addtocounter{table}{-1}"]  # each longtable takes a number
            lines.append(rf"\begin{{longtable}}{{{_alignment(part)}}}")
            lines += [rf"{caption}\\", *_head(part), r"\endfirsthead"] if is_first else []
            lines += [*_head(part), r"\endhead", *_body(table, part), r"\end{longtable}"]
        lines += [*footer, r"\endgroup"]
    return "\n".join([*lines, ""])


def _alignment(part: Part) -> str:
    return "@{}" + "".join("r" if each.column.kind == "number" else "l" for each in part.columns) + "@{}"


def _head(part: Part) -> list[str]:
    lines = [r"\toprule"]
    if groups := spans([each.column for each in part.columns]):
        cells, rules, first = [], [], 0
        for name, count in groups:
            if name:
                room = layout.total_width(each.width for each in part.columns[first : first + count])
                margin, trim = ("@{}", "l") if first + count == len(part.columns) else ("", "lr")
                cells.append(rf"\multicolumn{{{count}}}{{c{margin}}}{{{_stacked(name, room, 'c', 'b')}}}")
                rules.append(rf"\cmidrule({trim}){{{first + 1}-{first + count}}}")
            else:
                cells += [""] * count
            first += count
        lines += [_line(cells), *rules]
    headings = (
        _stacked(each.column.heading or "", each.width, "r" if each.column.kind == "number" else "l", "b")
        for each in part.columns
    )
    return [*lines, _line(headings), r"\midrule"]


def _body(table: ReportTable, part: Part) -> list[str]:
    columns = [[_stacked(text, each.width, "l", "t") for text in each.texts] for each in part.columns]
    lines = []
    for index, row in enumerate(zip(*columns, strict=True)):
        if table.starts_section(index):
            lines.append(r"\addlinespace")
        lines.append(_line(row))
    return [*lines, r"\bottomrule"]


def _stacked(text: str, width: float, across: str, anchor: str) -> str:
    """`text` on as many lines as `width` needs. `across` and `anchor` are a tabular's two alignments."""
    lines = [*map(escape, layout.wrap(text, width))]
    if len(lines) < 2:
        return "".join(lines)
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{across}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
