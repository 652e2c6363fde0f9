import pytest

from uclstats._tables.reading.profile.units import parse_unit, shift, split_unit


@pytest.mark.parametrize(
    ("label", "spellings"),
    [
        ("µg/L", ["ug/l", "UG/L", "μg/L", "µg / L", "mcg/L", "µg L-1", "µg·L⁻¹", "(ug/L)", "Âµg/L", "ug/liter"]),
        ("mg/L as N", ["mg/l as N", "mg/l asN", "mg N/L", "mg/L-N", "mg/L (as N)", "MG/L AS N"]),
        ("mg/kg dry", ["mg/kg dw", "mg/Kg-dry", "mg/kg (dry weight)", "mg/kg dry wt."]),
        ("µg/m³", ["ug/m3", "ug/m^3", "µg m-3"]),
        ("µS/cm", ["umho/cm", "uS/cm"]),
        ("", ["", "None", "N/A", "-"]),
    ],
)
def test_spellings(label, spellings):
    assert {parse_unit(text).label for text in spellings} == {label}
    assert parse_unit(label) == parse_unit(spellings[0])


def test_kinds_stay_apart():
    units = [
        "mg/L",
        "mg/kg",
        "mg/kg dry",
        "mg/kg wet",
        "mg/l as N",
        "mg/l as NO3",
        "ppm",
        "ppt",
        "%",
        "mg/m3",
        "mM",
        "mm",
    ]
    assert len({parse_unit(text).kind for text in units}) == len(units)


def test_speciation_and_basis_from_their_own_columns():
    assert parse_unit("mg/L", "as N") == parse_unit("mg/l as N", "None") == parse_unit("mg/l as N", "as N")
    assert parse_unit("mg/kg", "", "Dry").label == "mg/kg dry"
    assert parse_unit("mg/L", "", "Wet").label == "mg/L"


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Lead (mg/kg)", ("Lead", "mg/kg")),
        ("Lead [mg/kg dry]", ("Lead", "mg/kg dry")),
        ("Lead, ug/L", ("Lead", "ug/L")),
        ("lead_ug_l", ("lead", "ug/l")),
        ("Benzo(a)pyrene (ug/kg)", ("Benzo(a)pyrene", "ug/kg")),
        ("Nitrate (mg/L as N)", ("Nitrate", "mg/L as N")),
        ("Lead (total)", ("Lead (total)", "")),
        ("Chromium (VI)", ("Chromium (VI)", "")),
        ("Xylene (m/p)", ("Xylene (m/p)", "")),
    ],
)
def test_unit_in_a_name(name, parts):
    assert split_unit(name) == parts


def test_conversion_is_exact_in_decimal():
    assert 1.005 * 1000 != 1005
    assert shift(1.005, 3) == 1005
