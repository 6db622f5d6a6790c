"""The plots draw the tables' figures, mark what is unsolved or missing, and keep their text apart."""

from itertools import combinations

import matplotlib
import pytest
from matplotlib.text import Text

from mpkpc.experiment.report import outputs
from mpkpc.experiment.report.captions import MOST_NAMED, MOST_PANELS, plot_captions
from mpkpc.experiment.report.plots import make_figure, style
from mpkpc.experiment.report.tables import build_tables
from mpkpc.solvers.registry import SOLVERS
from tests.experiment.report.made_up import PAPER, like_the_paper, make_results, missing, solved, stopped

SWEEP = {"name": "sizes", "over": "periods", "values": [4, 2], "correlations": ["subset-sum"]}
ODD = {
    "seeds": 1,
    "sweeps": [
        {
            "name": "tight",
            "over": "capacity",
            "values": [0, 1, 24, 25, 10**9],
            "correlations": ["weak", "strong"],
        }
    ],
    "solvers": ["dp", *({"name": f"highs_with-a-long-name-{i}", "solver": "highs"} for i in range(5))],
}


GRID = {
    "seeds": 1,
    "sweeps": [
        {"name": "grid", "generator": "a.py:f", "grid": {"kind": ["x", "y"], "a": [8, 1], "b": [0, 0.5]}}
    ],
    "solvers": ["dp", {"name": "mine", "solver": "a.py:g", "label": "_My $5 method"}],
}
NO_NUMBERS = GRID | {
    "sweeps": [
        {"name": "words", "generator": "a.py:f", "grid": {"kind": ["x", None, [1, 2]]}},
        {"name": "single", "generator": "a.py:f"},
    ]
}


def odd(cell, seed, solver):
    if cell.parameters["capacity"] == 24:
        return stopped(status="memory_limit") if solver.name == "dp" else None
    return (
        missing()
        if cell.parameters["capacity"] == 1
        else solved(cell.parameters["capacity"], cell.parameters["capacity"] / 1e9)
    )


@pytest.fixture
def two_sizes(tmp_path):
    runs = {2: [solved(10, 1), solved(30, 9)], 4: [solved(50, 2), stopped(1)]}
    config = {"sweeps": [SWEEP], "seeds": 2, "time_limit": 20, "solvers": ["dp"]}
    return make_results(
        tmp_path, config, lambda cell, seed, solver: runs[cell.parameters["periods"]][seed - 1]
    )


def only_panel(results, name):
    (ax,) = make_figure(results, name).axes
    return ax


def test_times_are_the_tables_means_and_a_time_out_is_hollow(two_sizes):
    ax = only_panel(two_sizes, "sizes_time")
    means, hollow = ax.lines
    assert means.get_xydata().tolist() == [[2, 5], [4, 11]]
    assert (hollow.get_xydata().tolist(), hollow.get_markerfacecolor()) == ([[4, 11]], "white")
    assert ax.get_yscale() == "log"
    assert [text.get_text() for text in ax.texts] == ["", "≥ 11 s"]  # an arrow, and the last time


def test_optima_leave_out_and_mark_unproven_instances(two_sizes):
    means, hollow = only_panel(two_sizes, "sizes_optimum").lines
    assert means.get_xydata().tolist() == [[2, 20], [4, 50]]
    assert (hollow.get_xydata().tolist(), hollow.get_markerfacecolor()) == ([[4, 50]], "white")


def test_each_setting_of_the_further_factors_has_a_panel_with_its_own_cells(tmp_path):
    config = GRID | {"solvers": ["dp"]}
    results = make_results(
        tmp_path, config, lambda cell, *_: solved(1, cell.parameters["a"] + cell.parameters["b"])
    )
    panels = {
        ax.get_title(): ax.lines[0].get_xydata().tolist() for ax in make_figure(results, "grid_time").axes
    }
    assert panels == {f"kind = {kind}, b = {b}": [[1, 1 + b], [8, 8 + b]] for kind in "xy" for b in (0, 0.5)}


def test_curves_that_coincide_are_shifted_apart(tmp_path):
    results = make_results(tmp_path, GRID, lambda *run: solved(1))
    first, second = (line.get_xdata() for line in make_figure(results, "grid_gap").axes[0].lines)
    assert 0.9 < first[0] < 1 < second[0] < 1.1


@pytest.mark.slow
def test_the_most_panels_fit_a_page_without_overlapping_text(tmp_path):
    grid = {"periods": [1, 2, 3], "swing": [0, 0.5, 0.8], "kind": ["loose", "tight"]}
    config = GRID | {"sweeps": [{"name": "grid", "generator": "a.py:f", "grid": grid}]}
    with matplotlib.rc_context(style.RC):
        figure = make_figure(make_results(tmp_path, config, lambda *run: solved(1)), "grid_progress")
        assert not touching(visible_texts(figure))
    assert len(figure.axes) == MOST_PANELS
    assert figure.get_figheight() < 10  # inches


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "outcome"),
    [
        (PAPER | {"sweeps": ["table4"], "time_limit": 60}, like_the_paper),
        (ODD, odd),
        (PAPER | {"sweeps": [SWEEP, "table1"]}, lambda *run: missing()),
        (NO_NUMBERS, lambda *run: solved(5)),
    ],
    ids=["the paper's", "zeros, gaps and many solvers", "nothing finished", "no numeric factor"],
)
def test_no_text_overlaps(tmp_path, config, outcome):
    results = make_results(tmp_path, config, outcome)
    assert list(build_tables(results)) == outputs.table_names(results.experiment)
    assert list(plot_captions(results)) == outputs.plot_names(results.experiment)
    with matplotlib.rc_context(style.RC):
        for name in outputs.plot_names(results.experiment):
            assert not touching(visible_texts(make_figure(results, name))), name


def own_results(tmp_path, names, runs):
    """`runs(index)` gives an instance's columns for each solver."""
    config = {"instances": [{"file": "a.csv", "name": name} for name in names], "time_limit": 20}
    rows = [
        {"instance": name, "solver": solver, **columns}
        for index, name in enumerate(names)
        for solver, columns in runs(index).items()
    ]
    return make_results(tmp_path, config | {"solvers": [*runs(0)]}, None, rows)


def points(ax):
    """Time, row, shape and whether it is hollow."""
    return {
        (x, round(y), line.get_marker(), line.get_markerfacecolor() == "white")
        for line in ax.lines
        for x, y in line.get_xydata()
    }


def test_an_instance_has_a_point_for_each_run_and_only_a_proof_is_filled(tmp_path):
    runs = [solved(5, 2), stopped(), stopped(status="memory_limit"), stopped(4, 5, "feasible", 3), missing()]
    ax = only_panel(own_results(tmp_path, "abcde", lambda index: {"dp": runs[index]}), "instances")
    assert points(ax) == {(2, 1, "s", False), (20, 2, ">", True), (20, 3, "x", True), (3, 4, "s", True)}


def test_every_named_instance_has_a_short_label_of_its_own(tmp_path):
    names = ["plan", *(f"{'a' * 30}{middle}{'z' * 30}" for middle in "12"), "設備投資"]
    ax = only_panel(own_results(tmp_path, names, lambda index: {"dp": solved(1)}), "instances")
    short = f"{'a' * 14}…{'z' * 14}"
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels == ["plan", f"{short}, row 2", f"{short}, row 3", "row 4 of the table"]


def test_many_instances_are_ranked(tmp_path):
    results = own_results(tmp_path, [f"i{i}" for i in range(50)], lambda index: {"dp": solved(1, index + 1)})
    assert points(only_panel(results, "instances")) == {
        (51 - rank, rank, "s", False) for rank in range(1, 51)
    }


@pytest.mark.slow
@pytest.mark.parametrize("count", [1, MOST_NAMED, 500])
def test_no_text_overlaps_in_the_plot_of_instances(tmp_path, count):
    names = [f"{'a long name ' * 9}{index}" for index in range(count)]
    results = own_results(tmp_path, names, lambda index: {"dp": solved(1, index / 99), "highs": stopped()})
    with matplotlib.rc_context(style.RC):
        assert not touching(visible_texts(make_figure(results, "instances")))


def test_a_solver_keeps_its_registered_style_under_any_name_and_no_two_presets_share_one(tmp_path):
    presets = [("tuned", "highs"), ("highs", "highs"), ("theirs", "dp"), ("mine", "a.py:f")]
    config = {
        "instances": ["a.csv"],
        "solvers": [{"name": name, "solver": solver} for name, solver in presets],
    }
    looks = style.solver_looks(make_results(tmp_path, config, None))
    assert (looks["highs"].colour, looks["highs"].marker) == SOLVERS["highs"].plot_style
    assert (looks["theirs"].colour, looks["theirs"].marker) == SOLVERS["dp"].plot_style
    for trait in ("colour", "marker", "dashes"):  # the last two tell them apart in grey
        assert len({getattr(look, trait) for look in looks.values()}) == 4


def test_an_answer_without_a_proof_is_hollow_at_its_own_time_and_has_no_arrow(tmp_path):
    config = {"sweeps": [SWEEP], "seeds": 1, "solvers": ["dp"]}
    results = make_results(tmp_path, config, lambda *run: stopped(1, status="feasible", seconds=2))
    ax = only_panel(results, "sizes_time")
    assert (ax.lines[-1].get_xydata().tolist(), ax.lines[-1].get_markerfacecolor()) == (
        [[2, 2], [4, 2]],
        "white",
    )
    assert [text.get_text() for text in ax.texts] == ["2 s†"]


def touching(texts):
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts]
    return [(a, b) for (a, box), (b, other) in combinations(boxes, 2) if box.overlaps(other)]


def visible_texts(figure):
    """Axes keep labels for ticks beyond their limits, so ask the drawing which texts it uses."""
    texts = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, renderer: texts.append(text))
        figure.draw_without_rendering()
    return [text for text in texts if text.get_visible() and text.get_text().strip()]
