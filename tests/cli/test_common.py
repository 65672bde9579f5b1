from anticipo.cli.common import print_wide_table


def test_columns_that_do_not_fit_go_on_below_beside_the_names(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    print_wide_table("[t]", ["name", "a", "b", "c"], [["long_name_here", "10,000", "20,000", "3"]])
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["[t]"] in lines
    assert ["long_name_here", "10,000", "20,000"] in lines
    assert ["long_name_here", "3"] in lines
