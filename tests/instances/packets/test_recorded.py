import pytest

from anticipo.instances.packets import read_trace


@pytest.fixture
def read(tmp_path):
    def read(text, *arguments, encoding="utf-8", **options):
        (tmp_path / "trace.csv").write_text(text, encoding)
        return read_trace(tmp_path / "trace.csv", *arguments, **options)

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,class\n13,2\n10,10\n10,2\n10,2\n", {"weights": [1.5, 4]}),
        ("time,class\n13,02\n10,10.0\n10,2\n10,2\n", {"weights": {"2": 1.5, "10": 4}}),
        ("Time;Class;Weight;Count\n3;2;1,5;1\n0;10;4;1\n0;2;1,5;2\n", {"encoding": "utf-16"}),
        ("time,class\n0.3,2\n0,10\n0.05,2\n0.09,2\n", {"weights": [1.5, 4], "step": 0.1}),
    ],
)
def test_the_earlier_half_is_history_and_the_rest_is_replayed(read, text, options):
    problem, trace, classes = read(text, **options)
    assert classes == ("2", "10")
    assert problem.weights.tolist() == [1.5, 4]
    assert problem.history.tolist() == [[2, 1], [0, 0]]
    assert trace.tolist() == [[0, 0], [1, 0]]


def test_an_accent_is_one_class_however_it_is_encoded(read):
    assert read("time,class\n0,caf\xe9\n1,cafe\u0301\n", {"cafe\u0301": 2}).classes == ("caf\xe9",)


def test_classes_counted_from_zero_may_be_silent(read):
    assert read("time,class\n0,0\n1,2\n", [5, 4, 3]).trace.tolist() == [[0, 0, 1]]


@pytest.mark.parametrize(
    ("text", "weights", "cause"),
    [
        ("time,class\n", [1], "empty"),
        ("time,kind\n0,a\n", [1], "no column 'class'"),
        ("time,class\n0,a\n1,b\n", None, "the classes need weights"),
        ("time,class\n0,a\n1,b\n", [1, 2], "does not say which"),
        ("time,class\n0,1\n1,2\n", [1, 2, 3], "does not say which"),
        ("time,class\n0,a\n1,b\n", {"a": 1}, "row 3, column 'class': 'b' is a class that has no"),
        ("time,class,weight\n0,a,1\n1,A,1\n", None, "row 3.*use one spelling"),
        ("time,class\n0,a\n1,\n", {"a": 1}, "row 3.*must name a class"),
        ("time,class\n0,a\nsoon,a\n", {"a": 1}, "row 3.*not a number"),
        ("time,class\n0,a\n0.5,a\n", {"a": 1}, "row 3.*--step"),
        ("time,class\n0,a\n1e15,a\n", {"a": 1}, "give a longer --step"),
        ("time,class\n0,a\n", {"a": 1}, "leaves nothing"),
        ("time,class,weight\n0,a,1\n1,a,2\n", None, "row 3.*differs"),
        ("time,class,weight\n0,a,-1\n1,a,-1\n", None, "row 2.*must be from 0"),
        ("time,class,count\n0,a,1\n1,a,30000\n1,a,30000\n", {"a": 1}, "row 3.*over 32,767"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, text, weights, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, weights)
