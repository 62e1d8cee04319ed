from benchmarks.measuring import Row, medians


def test_repeats_give_the_median_and_the_spread():
    (row,) = medians([[Row("ratio", value, "times", at_least=5)] for value in (4.0, 9.0, 6.0)])
    assert (row.value, row.spread, row.met) == (6.0, (4.0, 9.0), True)
    assert "6.00 times (4.00 to 9.00)" in str(row)


def test_one_wrong_answer_does_not_hide_behind_the_median():
    (row,) = medians([[Row("cycles that differ", value, at_most=0)] for value in (0, 3, 0)])
    assert not row.met
