"""Periods go in order of number, of date or of first appearance, and an unclear order is refused."""

import pytest


def table(periods):
    return "period;weight;profit;capacity\n" + "".join(f"{period};1;1;5\n" for period in periods)


@pytest.mark.parametrize(
    ("periods", "options", "ranks"),
    [
        (["10", "9", "-1", "9"], {}, [2, 1, 0, 1]),
        (["2026.0", "2025", "02026", "\uff12\uff10\uff12\uff15"], {}, [1, 0, 1, 0]),
        (["1,5", "0,25"], {}, [1, 0]),
        (["9007199254740993", "9007199254740992"], {}, [1, 0]),
        (["Spring", "Autumn", "Spring"], {}, [0, 1, 0]),
        (["10", "9"], {"periods": "labels"}, [0, 1]),
        (["2025-10-01", "2025/9/1", "2025-10-01 00:00:00"], {}, [1, 0, 1]),
        (["2025-01-01T09:00+09:00", "2025-01-01 01:00Z", "2025-01-01 12:30 AM"], {}, [0, 2, 1]),
        (["01/03/2025", "13/02/2025"], {}, [1, 0]),
        (["03/01/2025", "02/13/2025"], {}, [1, 0]),
        (["01/03/2025", "01/02/2025"], {}, [1, 0]),
        (["01.02.2025", "02.01.2025"], {"date_order": "dmy"}, [1, 0]),
        (["01/02/2025", "02/01/2025"], {"date_order": "mdy"}, [0, 1]),
        (["01.2026", "12.2025"], {}, [1, 0]),
        (["Jan-26", "Dec 2025", "5 March 2025", "Sept 3, 2025", "01-Feb-25"], {}, [4, 3, 1, 2, 0]),
        (["2025年10月", "2025年4月1日"], {}, [1, 0]),
        (["2012/13", "2011/12", "2010/11"], {}, [2, 1, 0]),
        (["2025.10", "2025.09"], {}, [1, 0]),
        (["Nov", "Dec", "Nov", "Jan"], {}, [0, 1, 0, 2]),
        (["Jul", "Oct", "Jan", "Apr"], {}, [0, 1, 2, 3]),
        (["Jan", "Nov", "January"], {}, [0, 1, 0]),
        (["12M", "3M", "6M"], {}, [2, 0, 1]),
        (["Q3", "Q4", "Q1", "Q2"], {}, [0, 1, 2, 3]),
        (["Mar", "Jan", "Feb"], {"periods": "dates"}, [2, 0, 1]),
        (["Mar", "Jan", "Feb"], {"periods": "labels"}, [0, 1, 2]),
        (["Q1 2028", "2027-Q4", "3rd quarter 2027", "2Q27", "FY27 Q1"], {}, [4, 3, 2, 1, 0]),
        (["Mär 2027", "Dez 2026", "Jan 2027"], {}, [2, 0, 1]),
        (["1 août 2027", "15 février 2027"], {}, [1, 0]),
        (["2027年第1四半期", "2026年第4四半期"], {}, [1, 0]),
        (["28Q1", "27Q4", "FY27Q1"], {}, [2, 1, 0]),
        (["2ème trimestre 2027", "1er trimestre 2027"], {}, [1, 0]),
        (["H1 2028", "H2 2027"], {}, [1, 0]),
        (["Nov 15", "Nov 30", "Dec 15"], {}, [0, 1, 2]),
        (["Nov", "Jan", "Reserve"], {}, [0, 1, 2]),
        (["marzo de 2027", "enero de 2027"], {}, [1, 0]),
        (["III кв. 2027", "I кв. 2027"], {}, [1, 0]),
        (["Q4 Year 1", "Q1 Year 2"], {}, [0, 1]),
        (["Week 52", "Week 1"], {}, [0, 1]),
        (["Oct-Dec", "Jan-Mar", "Apr-Jun"], {}, [0, 1, 2]),
        (["2025.10", "2025.9"], {"periods": "numbers"}, [0, 1]),
    ],
)
def test_the_order(read, periods, options, ranks):
    assert read(table(periods), **options).instance.periods.tolist() == ranks


@pytest.mark.parametrize(
    ("periods", "options", "message"),
    [
        (["01/02/2025", "02/01/2025"], {}, "--date-order dmy chooses one, and --date-order mdy"),
        (["13/01/2025", "01/13/2025"], {}, "line 3, column 'period': '01/13/2025' is not a date"),
        (["2025-02-28", "2025-02-30"], {}, "line 3, column 'period': '2025-02-30' is not a date"),
        (
            ["2025", "2O26"],
            {},
            "'2O26' is not a number like the others",
        ),
        (["Q1"], {"periods": "numbers"}, "'Q1' is not a number"),
        (["1"], {"periods": "dates"}, "'1' is not a date"),
        (["2025.9", "2025.10"], {}, "'2025.10' may not be a decimal"),
        (["999", "1,000"], {}, "--decimal point chooses one, and --decimal comma"),
        (["Q1", "q 1"], {}, "line 3, column 'period': 'q 1' is nearly 'Q1' on line 2"),
        (["Mar", "Jan", "Reserve"], {}, "'Jan' comes after 'Mar' on line 2; sort the rows by time"),
        (["Apr", "Aug", "Dec", "Feb", "Jan"], {}, "--first-period Aug starts there, and --first-period Jan"),
        (["Jan", "Feb"], {"first_period": "Mar"}, "is not among the periods"),
        (["Q1", "NA"], {}, "'NA' stands for a missing period"),
    ],
)
def test_an_unclear_order_is_refused(refusal, periods, options, message):
    assert message in refusal(table(periods), **options)


def test_the_order_of_other_labels_is_noted(read):
    assert read(table(["Summer", "Spring", "Summer"])).instance.periods.tolist() == [0, 1, 0]
    assert "first appearance: 'Summer', 'Spring'" in read.notes


@pytest.mark.parametrize(
    "labels",
    [
        *("März,Februar,Januar", "déc.,nov.,oct.", "3月,2月,1月", "三月,二月,一月", "březen,únor,leden"),
        *("Mart,Şubat,Ocak", "第三季度,第二季度,第一季度", "Second quarter,First quarter", "Mrz 27,Feb 27"),
        *("Q2 (Apr-Jun),Q1 (Jan-Mar)", "Month 3,Month 1", "2027M03,2027M01", "2. Quartal,1. Quartal"),
    ],
)
def test_labels_that_are_typed_backwards(read, labels):
    ranks = read(table(labels.split(","))).instance.periods.tolist()
    assert ranks == list(reversed(range(len(ranks))))


def test_a_row_without_amounts_is_a_period_without_items(read):
    instance = read(table([1, 3]) + "2;;;7\n").instance
    assert (instance.periods.tolist(), instance.capacities.tolist()) == ([0, 2], [5, 7, 5])


def test_a_footnote_adds_no_capacity_unnoticed(read, refusal):
    footnote = "Source: finance;;;\n"
    assert "line 4, column 'period': 'Source" in refusal(table(["Jan", "Feb"]) + footnote, capacity=5)
    assert len(read(table(["Jan"]) + "Feb;;;\nReserve;1;1;\n", capacity=5).instance.capacities) == 3
    assert "'Feb' is read as a period without items" in read.notes


def test_a_gap_adds_no_capacity_of_its_own(read):
    assert read(table([2025, 2028])).instance.capacities.tolist() == [5, 5]
    assert "line 3, column 'period': no period lies between '2025' and '2028'" in read.notes


def test_a_gap_must_be_settled_when_every_period_adds_the_same(read, refusal):
    assert "--gaps fill" in refusal(table([2025, 2028]), capacity=7)
    assert read(table([2025, 2028]), capacity=7, gaps="skip").instance.capacities.tolist() == [7, 7]
    filled = read(table([2028, 2025]), capacity=7, gaps="fill")
    assert (filled.instance.periods.tolist(), filled.instance.capacities.tolist()) == ([3, 0], [7] * 4)
    assert filled._listing.period_labels == ["2025", "2026", "2027", "2028"]
    assert "limit" in refusal(table([1, 10**12]), capacity=7, gaps="fill")


def test_a_missing_month_is_a_gap_too(read, refusal):
    months = ["2025-01", "2025-02", "2025-03"]
    assert len(read(table(months), capacity=7).instance.capacities) == 3
    assert "between '2025-03' and '2025-05'" in refusal(table([*months, "2025-05"]), capacity=7)
