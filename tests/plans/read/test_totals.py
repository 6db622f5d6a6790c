"""Without formulas, totals are told by their labels and amounts, and projects are not taken for them."""

import pandas as pd
import pytest

OPTIONS = {"capacity": 100}


def table(first="", second="", header="name,period,weight,profit"):
    return f"{header}\nRoof,1,30,60\nPump,1,20,50\n{first}\nGate,2,40,80\nWell,2,10,70\n{second}\n".replace(
        "\n\n", "\n"
    )


@pytest.mark.parametrize(
    "content",
    [
        table("Total North,1,50,110", "Total South,2,50,150"),
        table("Summe Nord,1,50,110", "Summe Süd,2,50,150\nAlles insgesamt,2,100,260"),
        table("北部 小計,1,50,110", "南部 小計,2,50,150"),
        table("North total,,50,110", "South total,,50,150\nGrand Total,,100,260"),
        table(",Jan Total,50,110", ",Feb Total,50,150"),
        table("Zwischensumme Nord,1,50,110", "Zwischensumme Süd,2,50,150\nGesamtergebnis,2,100,260"),
        table("South total,2,50,150").replace("Roof", "North total,1,50,110\nRoof"),
    ],
)
def test_labels_and_sums_that_agree(read, content):
    assert read(content, **OPTIONS).instance.weights.tolist() == [30, 20, 40, 10]
    assert "left out as a total" in read.notes


@pytest.mark.parametrize(
    "content",
    [
        table("Total North,1,50,110"),
        table("North total,1,50,55"),
        table("North total,1,50,110", "South total,2,51,151"),
        table("Yhteensä,1,50,110", "Yhteensä,2,50,150"),
        table("", ",2,100,260"),
        table("", "Összesen,2,100,260"),
        table("", "Grand total (all),2,90,240"),
        table("Jan Total,1,51,111", "Feb Total,2,49,150"),
        table().replace("Roof", "Programme,1,100,260\nRoof"),
        table("", "North,1,50,110\nSouth,2,50,150"),
        table("South,2,50,150").replace("Roof", "North,1,50,110\nRoof"),
        "name,period,weight,profit,take\nA,1,30,60,1\nB,1,20,50,0\nC,2,40,80,1\nD,2,10,70,0\nChosen,2,70,140,\n",
    ],
)
def test_thin_evidence_is_for_the_user_to_judge(read, refusal, content):
    assert "may be a total" in refusal(content, **OPTIONS)
    assert read(content, totals="skip", **OPTIONS).instance.weights.tolist() == [30, 20, 40, 10]
    assert len(read(content, totals="keep", **OPTIONS).instance.weights) == content.count("\n") - 1


@pytest.mark.parametrize(
    "row",
    [
        "Summer school,1,50,110",
        "Summer school,2,100,95",
        "Total station survey,2,100,250",
        "Total station survey,1,50,95",
        "Lump sum,1,50,95",
        "Totally new roof,1,50,110",
        "Bridge,1,50,110",
    ],
)
def test_a_project_that_resembles_a_total(read, row):
    assert len(read(table(row), **OPTIONS).instance.weights) == 5
    assert read.notes == ""


def test_a_project_that_resembles_a_total_among_real_ones(read):
    content = table("Total station survey,1,50,95\nJan Total,1,100,205", "Feb Total,2,50,150")
    assert read(content, **OPTIONS).instance.weights.tolist() == [30, 20, 50, 40, 10]


@pytest.mark.parametrize("weights", [[1, 2, 3, 5, 8, 13], [1, 1, 1, 1], [1, 1, 2, 2]])
def test_numbers_that_merely_add_up_are_items(read, weights):
    assert len(
        read(pd.DataFrame({"weight": weights, "profit": weights}), capacity=9).instance.weights
    ) == len(weights)


@pytest.mark.parametrize("error", ["#N/A", "#NV", "#BEZUG!", "#¡VALOR!", "#NAME?", "#ССЫЛКА!", "Err:502"])
@pytest.mark.parametrize("row", ["{},1,5,5", "Hall,{},5,5", "Hall,1,{},5"])
def test_an_error_that_was_saved_as_text_is_no_label(refusal, row, error):
    assert f"{error!r}, which is a spreadsheet's error" in refusal(table(row.format(error)), **OPTIONS)


def test_two_coincidences_of_which_one_is_a_copy_drop_no_project(refusal):
    assert "may be a total" in refusal(
        table("Total station survey,1,20,50", "Lump sum,2,50,150").replace("Roof,1,30,60\n", ""), **OPTIONS
    )


def test_two_equal_items_beside_a_row_for_the_capacity_are_no_totals(read):
    content = "period,weight,profit,capacity\n1,,,9\n1,4,7,\n1,4,7,\n2,3,1,5\n"
    assert read(content).instance.weights.tolist() == [4, 4, 3]


def test_a_total_may_stand_above_the_header(read, refusal):
    assert read("Total,,100,260\n" + table(), **OPTIONS).instance.weights.tolist() == [30, 20, 40, 10]
    assert "an item above the header" in refusal("Hall,1,100,260\n" + table(), **OPTIONS)


def test_an_error_is_no_comment(refusal):
    assert "a spreadsheet's error" in refusal("period,weight,profit\n1,5,5\n#REF!,,\n", **OPTIONS)
