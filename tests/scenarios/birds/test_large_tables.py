"""A table gives the flock that it gave in 1.1.0, whether it is read cell by cell or in blocks by pandas."""

import random

import pytest

from vicsek_gui.storage.spreadsheets import blocks

FORMS = {
    "plain": {},
    "decimal commas": {"delimiter": ";", "decimal": ","},
    "savetxt": {"delimiter": " ", "number": "{:.18e}", "name": "{:.18e}"},
    "names": {"delimiter": "\t", "name": "é{}"},
    "gaps": {"delimiter": ", ", "number": "{:.3f}", "name": "{}.0", "between": "\n# next\n", "lost": "NA"},
}
FINGERPRINTS = {
    "plain": ["2c334b87585a9f17", "69f2b0cebaefb064"],
    "decimal commas": ["2c334b87585a9f17", "69f2b0cebaefb064"],
    "savetxt": ["bee42a8c7a34c15a", "ebba73e0b1f06c77"],
    "names": ["bee42a8c7a34c15a", "ebba73e0b1f06c77"],
    "gaps": ["2fb106903d976b57", "5d6ff28b99e979b5"],
}
"""From 1.1.0, at the last frame and at the first."""


def tracks(delimiter=",", decimal=".", number="{!r}", name="{}", between="", lost=None):
    draw, text = random.Random(1).random, delimiter.join(["frame", "id", "x", "y"]) + "\n"
    for frame in range(6):
        for bird in range(25):
            x, y = (number.format(10 * draw()).replace(".", decimal) for _ in "xy")
            x = lost if lost and draw() < 0.3 else x
            text += delimiter.join([str(frame), name.format(7 * bird % 25), x, y]) + "\n"
        text += between
    return text


@pytest.fixture
def parsed_blocks(monkeypatch):
    """Makes a small table a large one. Lists for each block whether pandas took it."""
    verdicts, parsed = [], blocks.TextBlock.parsed

    def spy(*arguments):
        verdicts.append((table := parsed(*arguments)) is not None)
        return table

    monkeypatch.setattr(blocks, "WORTH_PANDAS", 0)
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 1000)
    monkeypatch.setattr(blocks.TextBlock, "parsed", spy)
    return verdicts


@pytest.mark.parametrize("form", FORMS)
def test_a_small_table_gives_the_same_flock_as_ever(start, form):
    assert [start(tracks(**FORMS[form]), frame).fingerprint for frame in (None, 0)] == FINGERPRINTS[form]


@pytest.mark.parametrize("form", FORMS)
def test_so_does_a_large_one(start, form, parsed_blocks):
    assert [start(tracks(**FORMS[form]), frame).fingerprint for frame in (None, 0)] == FINGERPRINTS[form]
    assert sum(parsed_blocks) >= 6


def test_pandas_gives_the_bits_that_float_gives(parsed_blocks):
    draw = random.Random(2).random
    cells = [repr(draw() * 10.0 ** (k % 40 - 20)) for k in range(2000)]
    table = blocks.TextBlock("\n".join(cells), range(len(cells)), ",").parsed(1, {0: float}, False)
    assert table[0].tolist() == list(map(float, cells))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("5,30,far,1", "row 164: x must be a number, not 'far'"),
        ("5,30,inf,1", "row 164: x must be a number"),
        ("5,30,1,1,1", "row 164: 5 values stand under 4 headings"),
        (",30,1,1", "frame is missing in row 164"),
    ],
)
def test_a_fault_deep_in_a_large_table_is_named_by_its_row(start, parsed_blocks, line, cause):
    with pytest.raises(ValueError, match=cause):
        start(tracks(between="\n# next\n") + line)


def test_a_large_table_may_end_in_a_summary_or_be_in_windows_1252(start, parsed_blocks, tmp_path):
    assert start(tracks() + "5,Mean,1,1").fingerprint == FINGERPRINTS["plain"][0]
    (path := tmp_path / "a.csv").write_bytes(tracks(**FORMS["names"]).replace("\n", "\r\n").encode("cp1252"))
    assert start(path).fingerprint == FINGERPRINTS["names"][0]


def test_frames_and_ids_beyond_single_precision_stay_apart(start, parsed_blocks):
    late = [f"{2**24 + frame},{2**24 + bird},{1 + frame},{1 + bird}\n" for frame in (0, 1) for bird in (0, 1)]
    assert start(tracks() + "".join(late)).headings == pytest.approx([0, 0]) and not start.notes


def test_decimal_commas_may_first_appear_deep_in_a_large_table(start, parsed_blocks):
    whole = "".join(f"-1;{bird};1;1\n" for bird in range(100, 400))
    text = tracks(**FORMS["decimal commas"]).replace("\n", "\n" + whole, 1)
    assert start(text).fingerprint == FINGERPRINTS["decimal commas"][0]
