"""squall sample, and CSV as spreadsheets save it."""

import pytest
from command import place, refusal, squall

ECHO, CLEAR, UNKNOWN = place(12, 20, 1000), place(0, -30, 1200), place(0, 300, 1000)
LAT, LON = (f"{angle:.5f}" for angle in ECHO[:2])


@pytest.fixture(scope="module")
def store(simulate, tmp_path_factory):
    path = tmp_path_factory.mktemp("store") / "cell.squall"
    squall("build", simulate("--vcp 21 --cuts 6 --range 45 --cell 12,20"), "-o", path)
    return path


@pytest.fixture(scope="module")
def value(store):
    text = squall("sample", store, stdin=f"latitude,longitude,height_m\n{LAT},{LON},1000").out
    found = text.split(",")[-1].strip()
    assert float(found) == pytest.approx(55, abs=0.5)
    return found


def test_rows_come_back_with_a_value(store, value):
    rows = [
        f'"a, ""b""",{LON},{LAT},1000',
        "x,{1},{0},{2}".format(*CLEAR),
        ",{1},{0},{2}".format(*UNKNOWN),
    ]
    out = squall("sample", store, stdin="\n".join(["name,longitude,latitude,height_m", *rows])).out
    values = [value, "clear", "unknown"]
    assert out.splitlines() == [
        "name,longitude,latitude,height_m,value",
        *(f"{row},{v}" for row, v in zip(rows, values, strict=True)),
    ]


PLAIN = f"latitude,longitude,height_m\n{LAT},{LON},1000\n"
SAVED = {
    "byte-order mark": "\ufeff" + PLAIN,
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "header case": PLAIN.replace("latitude", "Latitude").replace("height_m", "HEIGHT_M"),
    "blank rows": "\n,,\n" + PLAIN.replace("\n", "\n\n , ,\n"),
    "spaces": PLAIN.replace(",", " , "),
    "quotes": '"' + PLAIN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "separator hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "exponent and minus": PLAIN.replace("1000", "1.0E+03").replace("-", "\u2212"),
    "east of 180": PLAIN.replace(LON, f"{float(LON) + 360:.5f}"),
    "Latin-1": f"latitude,longitude,height_m,Höhe\n{LAT},{LON},1000,ß\n".encode("latin-1"),
}


@pytest.mark.parametrize("form", SAVED)
def test_as_spreadsheets_save_it(store, value, form):
    header, row = squall("sample", store, stdin=SAVED[form]).out.splitlines()
    assert header.endswith("value") and row.endswith(value)


def test_decimal_commas_are_answered_in_kind(store, value):
    text = PLAIN.replace(",", ";").replace(".", ",")
    out = squall("sample", store, stdin=text).out
    assert out.splitlines()[1] == f"{LAT};{LON};1000;{value}".replace(".", ",")


def test_a_short_row_keeps_the_value_in_its_column(store, value):
    out = squall("sample", store, stdin=PLAIN.replace("height_m", "height_m,note")).out
    assert out.splitlines()[1] == f"{LAT},{LON},1000,,{value}"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("35,north,1000", 'longitude is "north"'),
        ("35,,1000", "longitude is empty"),
        ("35,-97", "height_m is empty"),
        ("nan,-97,1000", "not a number"),
        ("0x20,-97,1000", "not a number"),
        ("35,-97,1000 m", "not a number"),
        ("-97,35,1000", "outside -90 to 90"),
        ("35,3,-97,2,1000", "5 cells"),
        ('35.3,-97.2,"1,500"', "thousands separator"),
        ('35,-97,"1000', "quote"),
    ],
)
def test_a_bad_row_is_named_by_its_line(store, row, cause):
    message = refusal("sample", store, stdin=f"{PLAIN}\r\n{row}\n{LAT},{LON},1\n")
    assert "line 4" in message and cause in message


def test_a_bad_header_is_explained(store):
    assert "is empty" in refusal("sample", store, stdin="\n")
    assert "no column height_m" in refusal("sample", store, stdin="latitude,longitude,z\n1,2,3\n")
    assert "twice" in refusal("sample", store, stdin="latitude,longitude,height_m,LATITUDE\n")


def test_the_poles_and_space_are_unknown(store):
    text = "latitude,longitude,height_m\n90,0,0\n-90,180,0\n35,-97,900000\n35,-97,-500\n"
    assert squall("sample", store, stdin=text).out.count("unknown") == 4
