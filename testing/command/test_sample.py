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
    "short names": PLAIN.replace("latitude,longitude,height_m", "Lat,lng,height (m)"),
    "units in names": PLAIN.replace("latitude,longitude,height_m", "lat_deg,Lon [°E],Alt m MSL"),
    "kilometres": PLAIN.replace("height_m", "altitude_km").replace("1000", "1.000"),
    "feet": PLAIN.replace("height_m", "Height (ft)").replace("1000", "3280.84"),
    "titles": 'Flight 7, "leg 2\nlatitude is north\n\n' + PLAIN,
    "comments": "# lat, lon, alt\n" + PLAIN.replace("\n", '\n# a "note, 1, 2, 3\n#35,-97,1\n'),
    "NumPy's header": "# " + PLAIN,
    "two files joined": PLAIN.split("\n")[0] + "\n" + PLAIN,
    "both names": f"alt,latitude,longitude,height_m,lat\n9,{LAT},{LON},1000,9\n",
    "Latin-1": f"latitude,longitude,height_m,Höhe\n{LAT},{LON},1000,ß\n".encode("latin-1"),
}


@pytest.mark.parametrize("form", SAVED)
def test_as_spreadsheets_save_it(store, value, form):
    done = squall("sample", store, stdin=SAVED[form])
    header, row = done.out.splitlines()
    assert header.endswith("value") and row.endswith(value) and done.err == ""


def test_a_height_without_a_unit_is_metres_with_a_note(store, value):
    done = squall("sample", store, stdin=PLAIN.replace("height_m", "Altitude"))
    assert done.out.strip().endswith(value) and "Altitude gives no unit" in done.err


def test_rows_without_a_position_are_unknown_with_one_warning(store, value):
    done = squall("sample", store, stdin=f"{PLAIN}35,,1000\n35,-97\nNA,NA,1\n{LAT},{LON},1000\n")
    rows = ["35,,1000,unknown", "35,-97,,unknown", "NA,NA,1,unknown", f"{LAT},{LON},1000,{value}"]
    assert done.out.splitlines()[2:] == rows
    assert done.err.count("warning") == 1 and "3 rows" in done.err and "line 3" in done.err


def test_a_name_may_start_as_a_comment_does(store, value):
    text = f"id,lat,lon,alt_m\n#12,{LAT},{LON},1000\n"
    assert squall("sample", store, stdin=text).out.splitlines()[1].endswith(value)


def test_its_own_output_can_be_sampled_again(store, value):
    text = PLAIN.replace("height_m", 'height_m,"Value"').replace("1000", "1000,7")
    for _ in range(2):
        text = squall("sample", store, stdin=text).out
    assert text.splitlines() == [
        'latitude,longitude,height_m,"Value_1",value_2,value',
        f"{LAT},{LON},1000,7,{value},{value}",
    ]


def test_shear_is_printed_to_its_precision(simulate):
    """The supercell's vortex turns at 25 m/s, 2.5 km out."""
    point = "{},{},{}\n".format(*place(-38, -52, 3000))
    text = squall("sample", simulate(""), "--field", "SHEAR", stdin=f"lat,lon,alt_m\n{point}").out
    shear = text.split(",")[-1].strip()
    assert len(shear) == 6 and float(shear) == pytest.approx(25 / 2500, abs=0.002)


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
    assert "as alt_ft and as alt_m" in refusal("sample", store, stdin="lat,lon,alt_ft,alt_m\n")
    assert "not above sea level" in refusal("sample", store, stdin="lat,lon,height_agl_m\n")
    assert "no column height_m" in refusal("sample", store, stdin="lat,lon,height_hPa\n")


def test_the_poles_and_space_are_unknown(store):
    text = "latitude,longitude,height_m\n90,0,0\n-90,180,0\n35,-97,900000\n35,-97,-500\n"
    assert squall("sample", store, stdin=text).out.count("unknown") == 4
