import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vicsek_gui import Parameters, sweep
from vicsek_gui.experiments import sweeping, workers
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.experiments.tables import journal as journals
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.experiments.tables.saving import save_sweep
from vicsek_gui.storage import files
from vicsek_gui.storage.files import FileInUse

SAMPLE = Path(__file__).parents[2] / "samples" / "sweep.csv"


def run(out, **options):
    options = {"repeats": 2, "steps": 100, "workers": 1} | options
    return sweep(Parameters(n=30, box=3), {"noise": "0:1:5"}, out=out, **options)


def interrupt(done, total):
    if done >= 4:
        raise KeyboardInterrupt


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "a.csv"


@pytest.fixture
def performed(monkeypatch):
    jobs, run_job = [], workers.run_job
    monkeypatch.setattr(workers, "run_job", lambda job, *rest: jobs.append(job) or run_job(job, *rest))
    return jobs


def test_pandas_opens_all_three_tables_with_no_options(out):
    result = run(out)
    for suffix, table in ((".csv", result.table), (".runs.csv", result.runs), (".curves.csv", result.curves)):
        pd.testing.assert_frame_equal(pd.read_csv(out.with_suffix(suffix)), pd.DataFrame(table))
    assert list(result.table)[:4] == ["noise", "order", "order_error", "susceptibility"]


@pytest.mark.parametrize("overwrite", [False, True])
def test_an_interrupted_sweep_resumes_to_the_same_files(out, tmp_path_factory, performed, overwrite):
    with pytest.raises(KeyboardInterrupt):
        run(out, progress=interrupt)
    assert len(pd.read_csv(out)) == 4
    with out.with_suffix(".journal").open("a") as journal:
        journal.write('\n{"run": 7, "readings": [{"order": 0.')
    performed.clear()
    run(out, overwrite=overwrite)
    assert len(performed) == 6
    run(out)
    assert len(performed) == 6
    clean = tmp_path_factory.mktemp("clean")
    run(clean / "a.csv")
    assert tables(out.parent) == tables(clean)


def test_a_journal_that_was_saved_again_in_utf_16_resumes(out, performed):
    with pytest.raises(KeyboardInterrupt):
        run(out, progress=interrupt)
    journal = out.with_suffix(".journal")
    journal.write_text(journal.read_text(), "utf-16")
    performed.clear()
    run(out)
    assert (len(performed), len(load_sweep(journal).readings)) == (6, 10)


def test_numpy_values_are_saved_and_a_word_is_no_switch(out):
    sweep(Parameters(n=5), {"noise": np.array(0.5)}, steps=1, distances=np.True_, out=out)
    assert load_sweep(out).plan.distances is True
    with pytest.raises(ValueError, match="hysteresis must be True or False"):
        run(None, hysteresis="no")


@pytest.mark.parametrize(
    ("vary", "held"),
    [
        ({"box": [2, 3], "density": [1, 2]}, False),
        ({"n": [4, 9], "density": [1, 2]}, False),
        ({"box": [2, 3]}, True),
    ],
)
def test_a_table_without_its_journal_has_the_axes_that_were_varied(out, vary, held):
    sweep(Parameters(n=8, box=2), vary, steps=1, hold_density=held, out=out)
    out.with_suffix(".journal").unlink()
    assert load_sweep(out).axes == tuple(vary)


def test_a_different_sweep_never_mixes_in(out):
    run(out)
    before = tables(out.parent)
    with pytest.raises(FileExistsError, match="differs in steps, seed"):
        run(out, seed=2, steps=50)
    assert tables(out.parent) == before
    sweep(Parameters(n=30), {"speed": [1]}, steps=10, out=out, overwrite=True)
    assert set(tables(out.parent)) == {"a.csv", "a.runs.csv"}
    assert len(load_sweep(out).runs["order"]) == 1


def test_a_second_sweep_does_not_take_the_file_of_one_that_is_running(out):
    first = Sweeper(Plan(Parameters(n=30), {"noise": [0.1]}, steps=10), out)
    with pytest.raises(FileExistsError, match="different sweep"):
        run(out)
    run(out, overwrite=True)
    theirs = out.with_suffix(".journal").read_bytes(), tables(out.parent)
    with pytest.raises(ValueError, match="was replaced"):
        first.run(lambda: None)
    assert (out.with_suffix(".journal").read_bytes(), tables(out.parent)) == theirs


def test_a_sweep_that_is_stopped_before_its_first_run_leaves_no_file(out):
    with pytest.raises(KeyboardInterrupt):
        run(out, steps=10**7, progress=lambda done, total: interrupt(4, total))
    assert not list(out.parent.iterdir())


def test_a_table_made_by_hand_leads_to_its_points(out):
    out.write_text("noise_rad,density,order\n1,2,0.9\n")
    assert load_sweep(out).flock_at(0, Parameters(box=5)) == Parameters(n=50, box=5, noise="1 rad")


def test_other_files_and_edited_tables_are_not_replaced_unasked(out):
    out.write_text("mine")
    with pytest.raises(FileExistsError, match="--overwrite"):
        run(out)
    assert [path.name for path in out.parent.iterdir()] == ["a.csv"]
    run(out, overwrite=True)
    out.write_text(edited := out.read_text().replace(",", ";"))
    with pytest.raises(FileExistsError, match="was changed"):
        run(out)
    assert out.read_text() == edited


def test_a_bad_path_fails_before_the_work(tmp_path, performed):
    with pytest.raises(OSError, match="no folder"):
        run(tmp_path / "missing" / "a.csv")
    with pytest.raises(ValueError, match=r"ends in \.csv"):
        run(tmp_path / "a.ods")
    assert not performed


def test_a_sweep_saved_from_memory_opens_and_resumes(out, performed):
    result = run(None)
    save_sweep(result, out)
    assert load_sweep(out).plan == result.plan
    run(out)
    assert len(performed) == 10


def test_saving_under_a_new_name_spares_the_files_beside_it(out):
    out.with_suffix(".runs.csv").write_text("work")
    with pytest.raises(FileExistsError):
        save_sweep(run(None), out)
    assert out.with_suffix(".runs.csv").read_text() == "work"


@pytest.mark.parametrize("suffix", [".csv", ".journal"])
def test_the_sample_of_format_1_opens(suffix):
    result = load_sweep(SAMPLE.with_suffix(suffix))
    assert result.axes == ("noise", "n")
    assert result.table["order"][0] == pytest.approx(0.98, abs=0.02)
    assert len(result.runs["seed"]) == 12
    assert result.flock_at(4, Parameters()) == Parameters(n=100, box=5, noise=0.5)


def test_a_workbook_holds_the_three_tables_and_opens_with_or_without_its_journal(tmp_path, performed):
    result = run(out := tmp_path / "a.xlsx")
    sheets = pd.read_excel(out, sheet_name=None)
    assert list(sheets) == ["points", "runs", "curves"]
    assert sheets["runs"].seed.tolist() == result.runs["seed"].tolist()
    run(out)
    assert (len(performed), load_sweep(out).plan) == (10, result.plan)
    out.with_suffix(".journal").unlink()
    assert load_sweep(out).table["order"].tolist() == result.table["order"].tolist()


def test_a_killed_sweep_opens_with_all_that_was_finished(out, tmp_path_factory):
    killed = tmp_path_factory.mktemp("killed")
    run(
        out,
        progress=lambda done, total: done == 7 and shutil.copytree(out.parent, killed, dirs_exist_ok=True),
    )
    table = killed / "a.csv"
    assert len(pd.read_csv(table)) == 1
    assert load_sweep(table).table["runs"].tolist() == [2, 2, 1, 1, 1]
    table.write_text(german(table.read_text()))
    notes = []
    assert len(load_sweep(table, notes.append).table["runs"]) == 1
    assert "fewer runs than a.journal" in notes[0]


def test_a_table_that_excel_holds_does_not_end_the_sweep(out, monkeypatch, performed):
    def held(finished, path, overwrite, put=files.put_in_place):
        if path == out:
            raise FileInUse(files._IN_USE)
        put(finished, path, overwrite)

    with monkeypatch.context() as patch, pytest.warns(UserWarning, match="Excel.*runs are safe"):
        patch.setattr(files, "put_in_place", held)
        run(out)
    assert len(pd.read_csv(out.with_suffix(".runs.csv"))) == 10
    run(out)
    assert (len(performed), len(pd.read_csv(out))) == (10, 5)


def test_a_table_that_is_edited_during_the_sweep_is_left_alone(out):
    with pytest.warns(UserWarning, match="is left alone"):
        run(out, progress=lambda done, total: done == 3 and out.write_text("mine"))
    assert out.read_text() == "mine"


@pytest.fixture
def half_of_the_sample(out, monkeypatch):
    """A sweep that version 1.0.0 left unfinished, and the call by which a later version goes on with it."""
    lines = SAMPLE.with_suffix(".journal").read_text().split("\n")[:8]
    out.with_suffix(".journal").write_text("\n".join(lines))
    for module in (sweeping, journals):
        monkeypatch.setattr(module, "__version__", "7.0")
    vary = {"noise": [0.1, 0.5, 0.9], "n": [25, 100]}
    flock = Parameters(n=100, box=5)
    return lambda **more: sweep(flock, vary, repeats=2, steps=2000, hold_density=True, out=out, **more)


def test_a_journal_of_another_version_resumes_once_it_is_shown_to_agree(out, half_of_the_sample, performed):
    half_of_the_sample()
    assert len(performed) == 3 + 6
    pd.testing.assert_frame_equal(pd.read_csv(out), pd.read_csv(SAMPLE))
    assert journals.read_journal(out.with_suffix(".journal")).version == "7.0"


def test_a_journal_of_a_version_that_computes_otherwise_is_refused(out, half_of_the_sample):
    journal = out.with_suffix(".journal")
    journal.write_text(theirs := journal.read_text().replace("0.98364345", "0.98364355"))
    with pytest.raises(ValueError, match=r"comes from version 1\.0\.0"):
        half_of_the_sample()
    assert [path.read_text() for path in out.parent.iterdir()] == [theirs]
    assert half_of_the_sample(overwrite=True).runs["order"][0] == pytest.approx(0.98364345, abs=1e-8)


def test_saving_anew_keeps_the_version_that_computed_the_runs(out):
    save_sweep(replace(load_sweep(SAMPLE), version="0.9"), out)
    assert load_sweep(out).version == "0.9"


def test_a_journal_that_is_older_than_a_parameter_resumes(out, performed):
    plan = run(out).plan
    header, _, rest = (journal := out.with_suffix(".journal")).read_text().partition("\n")
    older = json.loads(header)
    del older["plan"]["parameters"]["gusts"]
    journal.write_text(f"{json.dumps(older)}\n{rest}")
    run(out)
    assert len(performed) == 10
    assert journals.has_plan(journal, plan)
    assert not journals.has_plan(journal, replace(plan, parameters=plan.parameters.replace(gusts=1)))


def test_extending_a_sweep_does_only_the_new_runs(performed):
    earlier = run(None)
    wider = Sweeper(replace(earlier.plan, vary={"noise": "0:1:9"}), earlier=earlier)
    wider.run(lambda: None)
    assert len(performed) == 18
    afresh = sweep(earlier.plan.parameters, {"noise": "0:1:9"}, repeats=2, steps=100)
    assert wider.tally.done == afresh.readings
    assert not replace(earlier.plan, steps=99).runs_shared_with(earlier.plan)


@pytest.mark.filterwarnings("ignore:N is a whole number")
def test_rounded_densities_open_from_any_form_of_their_table(out):
    result = sweep(Parameters(box=3.1), {"density": "0.1:0.5:9"}, steps=1, out=out)
    written = pd.read_csv(out)
    as_in_1_0_0 = written.assign(density=written.density_asked).drop(columns="density_asked")
    for table in written.round(4), as_in_1_0_0:
        table.to_csv(out, index=False)
        assert load_sweep(out).table["density"].tolist() == result.table["density"].tolist()
    out.with_suffix(".journal").unlink()
    written.to_csv(out, index=False)
    assert load_sweep(out).axes == ("density",)


def german(text):
    return text.replace(",", ";").replace(".", ",")


RESAVED = {
    "byte-order mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "decimal commas": lambda text: german(text).encode("utf-8-sig"),
    "quoted decimal commas": lambda text: (
        re.sub(r"[^;\n]+", r'"\g<0>"', german(text)).replace(";", ",").encode()
    ),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "title and empty rows": lambda text: f"sep=;\nMy sweep;;\n\n{german(text).upper()};;;\n".encode(),
    "a column of notes": lambda text: text.replace("\n", ",très bien\n").encode("cp1252"),
    "fewer digits": lambda text: re.sub(r"(\.\d{9})\d+", r"\1", text).encode(),
}


@pytest.mark.parametrize("how", RESAVED)
@pytest.mark.parametrize("with_journal", [False, True])
def test_a_table_that_a_spreadsheet_saved_again_opens(out, how, with_journal):
    out.write_bytes(RESAVED[how](SAMPLE.read_text()))
    if with_journal:
        shutil.copy(SAMPLE.with_suffix(".journal"), out.with_suffix(".journal"))
    result = load_sweep(out)
    pd.testing.assert_frame_equal(pd.DataFrame(result.table), pd.read_csv(SAMPLE), check_dtype=False)
    assert result.axes == ("noise", "n")
    assert (result.plan is not None) == with_journal


def test_a_journal_of_other_points_is_not_believed(out):
    shutil.copy(SAMPLE.with_suffix(".journal"), out.with_suffix(".journal"))
    for row in "0.123,25,0.98", "0.1,25,0.5":
        out.write_text(f"noise,n,order\n{row}\n")
        assert load_sweep(out).plan is None


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.csv", "", "not a sweep's table"),
        ("a.csv", "noise,order\n", "0 rows"),
        ("a.csv", "noise,order\n0.1,0.9\n0.2,high\n", "row 3: order must be a number"),
        ("a.csv", "noise;order\n0,1;0,9\n1.250;0,8\n", "row 3: noise = 1.250 is ambiguous"),
        ("a.csv", "noise,order\n0,1,0,9\n", "row 2: 4 values stand under 2 headings"),
        ("a.csv", "noise,order\n-1,0.9\n", "row 2: noise must be"),
        ("a.csv", "noise,order\n1,0.9\n1,0.8\n", "same noise"),
        ("a.journal", "[]", "not the journal"),
        ("a.journal", '{"format": 2}', "format 2"),
    ],
)
def test_a_bad_file_gets_a_message(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=words):
        load_sweep(tmp_path / name)


@pytest.mark.parametrize(
    ("text", "axes"),
    [
        ("box,n,order\n3.1,40,0.9\n4.38406204336,80,0.8", ("n",)),
        ("box,n,order\n3.1,40,0.9\n5,104,0.8", ("box",)),
        ("box,density,n,order\n4.472136,2,40,0.9\n6.324555,2,80,0.8\n3.162278,4,40,0.9", ("density", "n")),
    ],
)
def test_a_box_that_was_worked_out_is_no_axis_wherever_its_column_stands(tmp_path, text, axes):
    (tmp_path / "moved.csv").write_text(text)
    assert load_sweep(tmp_path / "moved.csv").axes == axes
