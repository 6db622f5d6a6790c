"""Amounts are exact however they are written, and what could be two numbers is never guessed in silence."""

from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mpkpc.model.instance import MAX_TOTAL


def table(*profits, delimiter=";"):
    rows = [("period", "weight", "profit", "capacity"), *(("1", "1", f'"{p}"', "9") for p in profits)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def profits_in(plan):
    return [Fraction(profit, 10**plan.profit_places) for profit in plan.instance.profits.tolist()]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("007", "7"),
        ("+5.", "5"),
        (".5", "0.5"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        ("1,234,567", "1234567"),
        ("1.234.567,5", "1234567.5"),
        ("1'234.5", "1234.5"),
        ("12,34,567", "1234567"),
        ("$ 1,234.50", "1234.5"),
        ("1\u00a0234,50 €", "1234.5"),
        ("-$0.05", "-0.05"),
        ("($12.00)", "-12"),
        ("\u22123", "-3"),
        ("3-", "-3"),
        ("▲300", "-300"),
        ("\uff11\uff12\uff0e\uff15", "12.5"),
        ("'42", "42"),
        ("1.5E+3", "1500"),
        ("-25e-3", "-0.025"),
        ("1.000000000000000000e+02", "100"),
        ("5.0000000000000000000000", "5"),
        ("9007199254740993", "9007199254740993"),
        (str(MAX_TOTAL), str(MAX_TOTAL)),
    ],
)
def test_a_spelling_has_its_exact_value(read, text, value):
    assert profits_in(read(table(text))) == [Fraction(value)]


@pytest.mark.parametrize(
    "text",
    ["5%", "5kg", "0x10", "inf", "-", "1,2,3", "12 34", "5²", "½", "--5", "(5", "3-5", "1e", "{0}"],
)
def test_what_is_no_number_is_refused(refusal, text):
    assert f"line 3, column 'profit': {text!r} is not a number" in refusal(table("1", text))


@pytest.mark.parametrize("delimiter", [";", "\t"])
@pytest.mark.parametrize(("text", "point", "comma"), [("1,234", "1234", "1.234"), ("1.234", "1.234", "1234")])
def test_three_digits_after_a_mark_need_settling(read, refusal, delimiter, text, point, comma):
    message = refusal(table("7", text, delimiter=delimiter))
    assert "line 3, column 'profit'" in message and "--decimal point or --decimal comma" in message
    for mark, other_cell, value in (("point", "2.5", point), ("comma", "2,5", comma)):
        assert profits_in(read(table(text, delimiter=delimiter), decimal=mark)) == [Fraction(value)]
        assert profits_in(read(table(text, other_cell, delimiter=delimiter)))[0] == Fraction(value)


def test_commas_between_cells_mean_a_decimal_point_and_say_so(read):
    assert profits_in(read(table("1,234", "1.234", delimiter=","))) == [1234, Fraction("1.234")]
    assert "line 2, column 'profit': '1,234' is read with a decimal point" in read.notes


def test_conventions_may_not_be_mixed(refusal):
    assert "'2,5' is not a number with a decimal point, which '1.5' on line 2" in refusal(table("1.5", "2,5"))
    assert "'1.5' is not a number with --decimal comma" in refusal(table("1.5"), decimal="comma")
    assert "line 3, column 'profit': '€2' is not in $" in refusal(table("$1", "€2"))


@pytest.mark.parametrize(
    ("profits", "message"),
    [
        ([MAX_TOTAL + 1], f"line 2, column 'profit': '{MAX_TOTAL + 1}' is beyond the limit"),
        (["1e999"], "is beyond the limit"),
        (["1e-19"], "too many digits"),
        ([MAX_TOTAL, 0, -1], "line 4, column 'profit': the column's total passes the limit"),
        (
            ["0.30000000000000004", 1000],
            "as '0.30000000000000004' on line 2 needs; keep fewer decimal places",
        ),
    ],
)
def test_magnitudes_past_the_limit_are_refused(refusal, profits, message):
    assert message in refusal(table(*profits))


def test_rounding_is_on_request_and_takes_halves_away_from_zero(read):
    plan = read(table("0.30000000000000004", "1000", "0.125", "-0.125", "0.1249999999999999999999"), round=2)
    assert plan.instance.profits.tolist() == [30, 100000, 13, -13, 12]


def test_a_number_shortened_by_a_spreadsheet_is_noted(read):
    assert profits_in(read(table("1.23457E+11"))) == [123457000000]
    assert "may have cut its digits" in read.notes


@pytest.mark.parametrize("capacity", ["0.3", "0,3", 0.3, Decimal("0.30")])
def test_a_tenth_and_two_tenths_fit_in_three(read, capacity):
    plan = read("period,weight,profit\n1,0.1,0.1\n1,0.2,1234.2\n", capacity=capacity)
    with localcontext(prec=2):
        result = plan.solve(solver="dp")
        assert (result.selected, str(result.objective)) == ([0, 1], "1234.3")


def test_the_common_capacity_sets_the_scale_and_may_be_ambiguous(read, refusal):
    content = "period,weight,profit\n1,2,3\n"
    instance = read(content, capacity="1,234", decimal="comma").instance
    assert (*instance.weights, *instance.capacities) == (2000, 1234)
    assert "--decimal" in refusal(content, capacity="1,234")
    assert "limit" in refusal(content + "2,2,3\n", capacity=MAX_TOTAL)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(
    values=st.lists(
        st.builds(lambda n, k: Decimal(n).scaleb(-k), st.integers(-(10**9), 10**9), st.integers(0, 6)),
        min_size=1,
    ),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
    style=st.sampled_from(["f", ",f", "E"]),
)
@pytest.mark.slow
def test_any_decimals_come_back_exactly(read, values, marks, style):
    texts = [format(value, style).translate(str.maketrans(",.", marks)) for value in values]
    plan = read(table(*texts), decimal="point" if marks[1] == "." else "comma")
    assert profits_in(plan) == list(map(Fraction, values))
