"""Which columns hold results and analytes."""

from support import long_table


def test_names_of_borings_are_no_results(groups):
    assert groups("Hole,Silica\nB 1,2\nB 2,3\nB3,5") == {"Silica": "2 3 5"}


def test_an_uncertainty_after_the_number(groups):
    assert groups(long_table("1.2 ± 0.3", "4+/-1", "7 (±2)")) == {"Lead": "1.2 4 7"}


def test_numbers_of_places_in_other_languages_are_no_analytes(groups):
    assert groups("Stasjon,Bly\n7,2\n7,3\n12,5") == {"Bly": "2 3 5"}


def test_columns_that_choose_or_group_rows_are_not_called_unused(read):
    text = long_table("2,a,x,1", "3,b,x,1", header="Analyte,Result,Parcel,Owner,Other")
    assert "Columns not used: 'Other'." in read(text, by="Parcel", where="Owner=x").notes


def test_a_namesake_that_is_never_detected_stays_an_analyte(groups):
    assert groups("Chromium,Chromium VI\n4,ND\n7,\n9,ND") == {"Chromium": "4 7 9", "Chromium VI": ""}


def test_a_crosstab_with_a_row_for_each_date(read, groups, doubts):
    text = "Date,Parameter,MW-1,MW-2\n2031-01-02,Lead,4,<1\n2031-01-02,Zinc,40,30\n2031-04-02,Lead,5,2"
    assert groups(text) == {"Lead": "4 5 <1 2", "Zinc": "40 30"}
    assert (len(set(read(text).samples[0].keys)), doubts(text)) == (4, set())


def test_logarithms_of_an_analyte_are_not_analysed(groups):
    assert groups("PFOS,log_PFOS,log10 PFOS\n10,2.3,1\n100,4.6,2") == {"PFOS": "10 100"}


def test_samples_named_like_substances(groups):
    rows = [f"{name},{at},{at + 10}" for at, name in enumerate(["Pyrene", "Chrysene", "Fluorene", "Lead", "Zinc"], 1)]
    assert groups("\n".join(["Client ID,GRF-PAH,TCR-PAH,ACR-PAH", *(f"{row},7" for row in rows)]))["Pyrene"] == "1 11 7"


def test_analytes_under_codes_that_are_not_known(groups):
    text = "Analyte Name (ANALY),Peak Height,Conc\nTNH4,1.5,4\nTRP,2.5,30\nTNH4,1.1,5"
    assert groups(text) == {"TNH4": "4 5", "TRP": "30"}


def test_corrected_results_in_another_column_are_pointed_out(doubts):
    text = long_table("4,4", "5,50", header="Analyte,Conc,Conc corrected for dilution")
    assert doubts(text) == {'--value-column "Conc corrected for dilution"'}
