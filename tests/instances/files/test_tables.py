import polars as pl
import pytest
import xlsxwriter

from anticipo.instances.files import grids
from anticipo.instances.files.tables import read_table

NAMES = ("id", "weight")


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "table.csv").write_bytes(text.encode())
        return read_table(tmp_path / "table.csv", NAMES, **options)

    return read_text


def content(table):
    return table.require("id").texts().to_list(), table.require("weight").numbers().tolist()


@pytest.mark.parametrize(
    "text",
    [
        "id,weight\n007,1.5\nb,1200",
        "\ufeff ID ; Weight (kg)\r\n007;1,5\r\nb;1.200\r\n",
        "sep=|\nid|weight\n007|1.5\nb|1,200\n",
        "Orders, March\n\nid\tweight\n\n007\t1,5\n\t\nb\t1 200\n",
        '"id" , "weight",,\n="007", "1.5" ,,\nb,"1,200.0",,\n',
        'id,note,weight\n007,"two\nlines",1.5\nid,note,weight\nb,,1.2e3\n',
        "id,weight\n007,１.５\nb,'1200\n",
        ",id,weight\n0,007,1.5\n1,b,1200\n",
    ],
)
def test_spellings_of_csv_give_the_same_cells(read, text):
    assert content(read(text)) == (["007", "b"], [1.5, 1200])


def test_frames_parquet_and_workbooks_give_the_same_cells(tmp_path):
    frame = pl.DataFrame({"Id": ["007", None, " b"], "weight": [1.5, None, 1200]})
    frame.write_parquet(tmp_path / "parquet")
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Exported in March")
        sheet = book.add_worksheet("Data")
        sheet.write(1, 1, "Orders")
        for row, cells in enumerate([frame.columns, *frame.rows()], 3):
            sheet.write_row(row, 1, cells)
    sources = [(frame, [1, 3]), (tmp_path / "parquet", [1, 3]), (tmp_path / "book.xlsx", [5, 7])]
    for source, rows in sources:
        table = read_table(source, NAMES)
        assert content(table) == (["007", "b"], [1.5, 1200])
        assert table.require("id").rows.tolist() == rows


def test_equally_likely_sheets_need_the_option(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for month in ("March", "April"):
            sheet = book.add_worksheet(month)
            sheet.write_row(0, 0, NAMES)
            sheet.write_row(1, 0, [month, 1])
    with pytest.raises(ValueError, match="--sheet"):
        read_table(tmp_path / "book.xlsx", NAMES)
    assert content(read_table(tmp_path / "book.xlsx", NAMES, sheet="April")) == (["April"], [1])


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_an_ambiguous_number_is_settled_by_the_table_or_the_option(read, cell, point, comma):
    text = f"id;weight;other\na;{cell};"
    with pytest.raises(ValueError, match=r"row 2, column 'weight'.*--decimal"):
        content(read(text))
    assert content(read(text, decimal="."))[1] == content(read(text + "0.5"))[1] == [point]
    assert content(read(text, decimal=","))[1] == content(read(text + "0,5"))[1] == [comma]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("Title\n\nid,weight\n\na,heavy\n", "row 5, column 'weight': 'heavy' is not a number"),
        ("id,weight\na,\n", "row 2, column 'weight': the empty cell must be a number"),
        ("id;weight\na;1,2,3\n", "'1,2,3' is not a number"),
        ("id,weight\na,1,5\n", "row 2: there are more cells"),
        ('id,weight\n"a,1\nb,2\n', "row 2: a quote"),
        ("id,weight\na,1\nb", "row 3: .* truncated"),
        ("id,weight,weight\na,1,2\n", "2 columns are called"),
        ("id,mass\na,1\n", "no column 'weight' among 'id', 'mass'"),
        ("PAR1 and no more", "Parquet file is damaged"),
        ("PK\x03\x04 and no more", "not a workbook"),
    ],
)
def test_faults_name_their_place(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        content(read(text))


def test_a_last_row_of_totals_is_left_out_but_a_customer_called_total_is_not(read):
    with pytest.warns(UserWarning, match="row 3 .a row of totals"):
        assert content(read("id,weight\na,1\nTotal:,1\n")) == (["a"], [1])
    assert content(read("id,weight,at\na,1,9:00\nTotal,1,9:30\n"))[0] == ["a", "Total"]


def test_long_files_keep_their_row_numbers_and_have_a_limit(read, monkeypatch):
    text = "id,weight\n" + "a,1\n\n" * 20
    monkeypatch.setattr(grids, "_CHUNK_ROWS", 7)
    assert read(text).require("id").rows.tolist() == list(range(2, 42, 2))
    monkeypatch.setattr(grids, "MAX_CELLS", 30)
    with pytest.raises(ValueError, match="past the limit"):
        read(text)


def test_a_point_among_decimal_commas_is_not_taken_on_trust(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([NAMES, ["a", "2,5"], ["b", "1.250"]]):
            sheet.write_row(row, 0, cells)
    with pytest.raises(ValueError, match=r"row 3.*--decimal"):
        content(read_table(tmp_path / "book.xlsx", NAMES))
    assert content(read_table(tmp_path / "book.xlsx", NAMES, decimal=","))[1] == [2.5, 1250]
