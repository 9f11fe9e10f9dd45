import pytest

from fishbook.tables import limits
from fishbook.tables.decoding import decode
from tests.tables.samples import requiring

EXPECTED = {"age": [3, 4], "length": [30.5, 41]}


@pytest.mark.parametrize(
    "content",
    [
        "age,length\n3,30.5\n4,41",
        "age,length\r3,30.5\r4,41\r\x1a",
        "age,length\r\r\n3,30.5\r\r\n4,41\r\r\n",
        "age;length\n3;30,5\n4;41\n",
        "sep=|\nage|length\n3|30.5\n4|41\n",
        'age,length\n3,"30,5"\n4,41\n',
        "  age   length\n    3     30.5\n    4     41  \n",
        ' AGE , "Length (cm)" \n 3 , "30.5" \n4,41\n',
        "Ages, lengths and so on\nYear,2014\n\nage,length\n3,30.5\n\n,\n4,41\n",
        ",,,\n,age,,length,\n,3,,30.5,\n,4,,41,\n",
        '"","age","length"\n"1",3,30.5\n"2",4,41\n',
        '"age" "length"\n"1" 3 30.5\n"7" 4 41\n',
        "age\tlength\n1\t3\t30.5\n2\t4\t41\n",
        "age,length\nyears,mm\n3,305\n4,410\n",
        "age,length\n3,30.5\nage,length\n4,41\n",
        "# from the survey\nage,length\n3,30.5\n# a, b, c, d\n4,41\n\nRead by two people\n",
        "age,length\n3,30.5\n4,41\nSource: the survey\n",
        'age,length,remark\n3,30.5,"two\nlines"\n4,41,5" mesh\n',
        "```csv\nage,length\n3,30.5\n4,41\n```\n",
        "age,length\n-,-\n3,30.5\n4,41\nNA,NA\n",
        "age,length\n3,30.5,\n4,41,\n",
        "Age..years.,LengthCm\n3,30.5\n4,41\n",
        'ages,"Length\n(FL, mm)"\n3,305\n4,410\n',
    ],
)
def test_saved_forms_give_the_same_table(read, content):
    assert read.values(content) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    assert read("tow,age\nÅlesund é,3\n".encode(encoding))["tow"].tolist() == ["Ålesund é"]
    assert ("cp1252" in read.notes) == (encoding == "cp1252")


def test_other_code_pages_are_noted_and_can_be_named(read):
    content = "tow,age\nБаренцево море,3\nБелое море у берега,4\n".encode("cp1251")
    assert read(content)["age"].tolist() == [3, 4]
    assert "If a name looks wrong" in read.notes
    assert read(content, encoding="cp1251")["tow"].iloc[0] == "Баренцево море"
    assert "line 2 is not valid utf-8" in read.refusal(content, encoding="utf-8")


def test_utf8_with_a_stray_byte_and_padding(read):
    content = "tow,age\nØy\u00a0ö\0\0,3\n".encode() + "Å,4\n".encode("cp1252")
    assert read(content)["tow"].tolist() == ["Øy ö", "Å"]
    assert "damaged" in read.refusal(b"age\n" + b"3\n" * 600 + bytes(512) + b"\n4\n")


def test_rows_are_numbered_as_in_a_spreadsheet(read):
    assert read("A title\n\nage,length\n3,30\n\n4,41\n").index.tolist() == [4, 6]


def test_a_lone_column_keeps_its_decimal_commas_and_its_title(read):
    assert read.values("Lengths\nlength (mm)\n305,5\n410\n") == {"length": [30.55, 41]}


def test_a_header_of_two_words_is_two_columns_only_over_two_cells(read):
    spec = requiring("age")
    only_age = type(spec)("fish", "", spec.columns[1:2])
    assert read.values("age year\n3 1994\n4 1995\n", only_age) == {"age": [3, 4]}
    assert read.values("age years\n3\n4\n", only_age) == {"age": [3, 4]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("age,length\n", "no rows under the header"),
        ("3,30\n4,41\n", "no row names the columns age and length"),
        ("age,length\n1,30,5\n2,41,5\n", "rows 2 and 3: the cells do not line up"),
        ("age length count\n3 30 1\n4 2\n", "row 3: the cells do not line up"),
        ('age,length,remark\n3,30,"torn\n4,41,fine\n', "row 2 opens a quotation mark"),
        ('age,length,remark\n3,30,"torn\n4,41,"odd\n5,50,\n', "row 2 opens a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01", "not a text file"),
        ("age,length\nNA,30\n", "every row lacks a value"),
    ],
)
def test_what_cannot_be_read_is_named(read, content, cause):
    assert cause in read.refusal(content, requiring("age", "length"))


def test_the_header_row_can_be_named(read):
    content = "age,length\nold,names\nAlter,length\n3,30\n"
    assert read.values(content, header_row=3, columns={"age": "alter"}) == {"age": [3], "length": [30]}
    assert "row 9 holds no header" in read.refusal(content, header_row=9)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("age\n" + "3\n" * (limits.MOST_ROWS + 1), "2,000,000 rows"),
        ("age,length" + "," * limits.MOST_COLUMNS + "\n3,30\n", "16,384 columns"),
        ("age,length" + "," * 16_000 + "\n" + "3,30\n" * 2000, "20,000,000 cells"),
    ],
    ids=["rows", "columns", "cells"],
)
def test_limits(read, content, cause):
    assert cause in read.refusal(content)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (file := tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(limits.MOST_FILE_BYTES + 1)
    with pytest.raises(ValueError, match="the limit is 100 MB"):
        limits.read_bytes(file)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_settles_the_encoding_and_is_dropped(read, encoding):
    content = '\ufeff"tow",age\n"北海道の沖合漁場",3\n'.encode(encoding)
    assert decode(content, "cp1252").text.startswith('"tow"')
    assert read.values(content, encoding="cp1252") == {"tow": ["北海道の沖合漁場"], "age": [3]}


def test_rows_are_numbered_as_excel_shows_them_below_its_declared_delimiter(read):
    assert read("sep=;\nage;length\n3;30\n").index.tolist() == [2]
