import pytest

from uclstats._tables.reading.options import ReadOptions
from uclstats._tables.reading.read import read_samples


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """Read text, bytes, a path or a frame, and check that every record is accounted for."""

    def read(source, **options):
        table = read_samples(write(source) if isinstance(source, str | bytes) else source, ReadOptions(**options))
        assert table.records == table.used + sum(table.excluded.values())
        assert table.used == sum(len(sample.values) for sample in table.samples)
        assert len(table.excluded_records) == table.records - table.used
        return table

    return read


@pytest.fixture
def groups(read):
    """Each group's results as text: {"Lead|mg/kg": "2 <1"}."""

    def groups(source, **options):
        return {
            "|".join(sample.group.values()).rstrip("|"): " ".join(
                "<" * int(flag) + repr(value).removesuffix(".0")
                for value, flag in zip(sample.values.tolist(), sample.nondetect, strict=True)
            )
            for sample in read(source, **options).samples
        }

    return groups
