import pytest

LEAD = (10, 20, 15, 31, 12, 18, 25, 500)
ALL, FIRST = "10 20 15 31 12 18 25 500", "10 20 15 31"


def table(header, shallow, deep):
    rows = (f"S{at},{shallow if at < 4 else deep},{lead}" for at, lead in enumerate(LEAD))
    return "\n".join([f"Sample,{header},Lead", *rows])


@pytest.mark.parametrize(
    ("header", "shallow", "deep", "kept"),
    [
        ("Sample Depth (ft),Depth to Refusal (ft)", "1,2", "1,12", ALL),
        ("Top Depth (ft),Bottom Depth (ft below ground)", "1,2", "1,12", FIRST),
        ("Top Depth (ft),Bottom (ft)", "1,2", "1,12", FIRST),
        ("Top (ft),Bottom (ft)", "1,2", "1,12", FIRST),
        ("Depth (in bgs)", "2", "12", ALL),
        ("Depth in metres", "0.5", "2", FIRST),
        ("Upper Depth (cm),Lower Depth", "0,2", "0,15", ALL),
    ],
)
def test_the_samples_own_depths_count_in_their_own_unit(groups, header, shallow, deep, kept):
    assert groups(table(header, shallow, deep), depth="0-2 ft") == {"Lead": kept}


def test_a_depth_of_something_else_serves_only_if_it_is_named(groups):
    text = table("Depth to water (ft)", "1", "9")
    with pytest.raises(ValueError, match="--role COLUMN=depth"):
        groups(text, depth="0-2 ft")
    assert groups(text, depth="0-2 ft", role="Depth to water (ft)=depth") == {"Lead": FIRST}


def test_depths_with_no_unit_are_asked_about(asked):
    assert asked(table("Depth", "2", "12"), depth="0-2 ft") == ["--depth-unit in"]
