import pandas as pd
import pytest

import uclstats
from uclstats._tables.reading.options import ReadOptions
from uclstats._tables.reading.read import read_samples
from uclstats._tables.reading.recipe_writing import RecipeWriter
from uclstats._tables.results.group_keys import group_title
from uclstats._tables.workflows.side import Side
from uclstats._tables.workflows.sources import Sides
from uclstats._tables.workflows.weighing import _as_flags, _causes


@pytest.fixture
def write(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def outcome(table):
    return [(item.group, item.values.tolist(), item.nondetect.tolist(), item.names) for item in table.samples]


def ledger_of(table):
    return table.ledger.frame(list(map(group_title, table.samples)))


@pytest.fixture
def read(write):
    """Read text, bytes, a path or a frame.

    Every record must be accounted for, and the table's own recipe must give the same ledger with no guess.
    """

    def read(source, replay=True, **options):
        source = write(source) if isinstance(source, str | bytes) else source
        table = read_samples(source, ReadOptions(**options))
        assert table.records == table.used + sum(table.excluded.values())
        assert table.used == sum(len(sample.values) for sample in table.samples)
        assert len(table.excluded_records) == table.records - table.used
        if replay:
            recipe = write(RecipeWriter({}, {}).text(Sides(Side(table, (), ())).recipe(), []), "replay.toml")
            again, ledger = read_samples(source, ReadOptions(recipe=recipe, strict=True)), ledger_of(table)
            assert outcome(again) == outcome(table)
            pd.testing.assert_frame_equal(ledger_of(again), ledger)
            assert ledger.fate.isin(["detect", "nondetect"]).sum() == table.used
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


@pytest.fixture
def doubts(read):
    """The option for yes of each doubt, whether or not it would change a limit."""
    return lambda source, **options: {_as_flags(cause.alternative) for cause in _causes(read(source, **options).log)}


@pytest.fixture
def asked(write):
    """The option for yes of each question, after checking that it gives the numbers that the question quotes."""

    def asked(source, **options):
        source = write(source) if isinstance(source, str | bytes) else source
        result = uclstats.analyze_table(source, **options)
        for question in result.questions:
            other = uclstats.analyze_table(source, **options | question.alternative)
            for table, quoted in ((result, question.epcs), (other, question.other_epcs)):
                assert {group_title(group): group.epc for group in table}.items() >= quoted.items()
        assert not uclstats.analyze_table(source, **options | {"recipe": result.recipe}).questions
        return [question.text.rpartition(" For yes: ")[2] for question in result.questions]

    return asked
