"""trace, verify, replay and publish, as a user runs them."""

import json
import shutil

import netCDF4
import numpy as np
import pytest
import xarray as xr
from conftest import ROOT, carry_out, tiny_study

import spatialpgg
from spatialpgg.audit.compare_studies import compare
from spatialpgg.audit.publish import MOST_BYTES, publish
from spatialpgg.cli import main
from spatialpgg.errors import Refusal
from spatialpgg.paper.claims.markdown import updated_readme
from spatialpgg.store import netcdf, sidecar

VERDICTS = "stationarity/diagram/alpha0.5_delta2.nc"
MANIFEST = "runs/diagram/alpha0.5_delta2/manifest.json"


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, "".join(capsys.readouterr())

    return run


def a_run(study):
    return min((study / MANIFEST).parent.glob("*-120.nc"))


def alter_value(path, name="rho_c"):
    with netCDF4.Dataset(path, "a") as file:
        file[name][(0,) * file[name].ndim] += 1e-9


def alter_attribute(path, name="commit"):
    with netCDF4.Dataset(path, "a") as file:
        file.setncattr(name, "other")


def alter_units(path):
    with netCDF4.Dataset(path, "a") as file:
        file["rho_c"].units = "%"


def truncate(path):
    path.write_bytes(path.read_bytes()[:-200])


def replace_text(old, new):
    return lambda path: path.write_bytes(path.read_bytes().replace(old, new, 1))


def forge(path, change):
    """Alter a file, and recompute its digests."""
    dataset = netcdf.read(path)
    change(dataset)
    dataset.attrs["digest"] = netcdf.content_digest(dataset)
    dataset.attrs["record_digest"] = netcdf.record_digest(dataset)
    dataset.to_netcdf(path)


def named(output, study):
    return {
        line.partition(": ")[0].removeprefix(f"{study}/") for line in output.splitlines() if line.startswith(str(study))
    }


def test_a_study_verifies_where_it_was_copied_to(study, command):
    status, output = command("verify", study)
    files = [path for path in study.rglob("*") if path.suffix in (".nc", ".csv", ".png", ".pdf", ".html", ".yaml")]
    assert (status, output) == (0, f"OK: {len(files) + 3} files, with all their digests and links\n")


@pytest.mark.parametrize(
    ("name", "damage", "also"),
    [
        ("RUN", alter_value, {MANIFEST}),
        ("RUN", alter_attribute, {MANIFEST}),
        ("RUN", lambda path: alter_attribute(path, "parameters"), {MANIFEST}),
        ("RUN", lambda path: alter_attribute(path, "format_version"), {MANIFEST}),
        ("RUN", alter_units, {MANIFEST}),
        ("RUN", truncate, {MANIFEST}),
        ("RUN", lambda path: forge(path, lambda run: run["rho_c"].to_numpy().fill(0.5)), {MANIFEST}),
        ("RUN", lambda path: path.unlink(), set()),
        (
            VERDICTS,
            lambda path: alter_value(path, "r"),
            {"boundaries.nc", "diagram_density.png", "diagram_density.pdf"}
            | {"data/diagram_density.csv", "data/diagram_phases.csv"},
        ),
        (MANIFEST, replace_text(b'"size": 12', b'"size": 13'), {VERDICTS}),
        ("boundaries.csv", replace_text(b"0.5,2.0", b"0.5,2.1"), set()),
        ("boundaries.csv", lambda path: sidecar.sidecar_of(path).unlink(), set()),
        ("series.png", truncate, set()),
        ("series.pdf", lambda path: replace_text(b'"no"', b'"yes"')(sidecar.sidecar_of(path)), set()),
        ("series.png", lambda path: [each.unlink() for each in (path, sidecar.sidecar_of(path))], set()),
        ("digests.json", lambda path: path.unlink(), set()),
        ("digests.json", truncate, set()),
    ],
)
def test_verify_names_the_damaged_file_and_what_was_made_from_it(study, command, name, damage, also):
    path = a_run(study) if name == "RUN" else study / name
    damage(path)
    status, output = command("verify", study)
    assert (status, named(output, study)) == (1, {str(path.relative_to(study)), *also})


def test_verify_takes_any_folder_of_runs_and_leaves_other_files_alone(tmp_path, command):
    assert command("verify", tmp_path) == (2, f"error: {tmp_path} holds no run, table or figure of spatialpgg\n")
    run = spatialpgg.simulate(4, 1, 1, 8, 5)
    spatialpgg.save(run, tmp_path / "saved.dat")
    run.to_netcdf(tmp_path / "by xarray.nc")
    for name in ("notes.csv", "notes.json", "notes.txt", "notes.csv.json", "export.pdf.json"):
        (tmp_path / name).write_text("[1]")
    assert command("verify", tmp_path)[1].endswith("OK: 2 files, with all their digests and links\n")
    xr.Dataset({"a": 1}).to_netcdf(tmp_path / "foreign.nc")
    (tmp_path / "text.nc").write_text("notes")
    alter_value(tmp_path / "saved.dat")
    status, output = command("verify", tmp_path, "--repair")
    assert (status, named(output, tmp_path)) == (1, {"saved.dat", "foreign.nc", "text.nc"})
    assert [path.name for path in tmp_path.glob("*.damaged")] == ["saved.dat.damaged"]


@pytest.mark.parametrize("name", ["run.nc", "run.json", "run.csv"])
def test_a_run_file_verifies_alone_and_under_any_name(tmp_path, command, name):
    spatialpgg.save(spatialpgg.simulate(4, 1, 1, 8, 5), tmp_path / name)
    assert command("verify", tmp_path / name)[0] == command("verify", tmp_path)[0] == 0
    alter_value(tmp_path / name)
    assert command("verify", tmp_path / name)[0] == command("verify", tmp_path)[0] == 1


def test_a_missing_run_is_found_through_symbolic_links_and_from_any_part_of_a_study(study, tmp_path, command):
    (tmp_path / "top").mkdir()
    for name, target in {"top/paper": study, "top/loop": tmp_path / "top", "part": study / "stationarity"}.items():
        (tmp_path / name).symlink_to(target)
    (tmp_path / "picture.png").symlink_to(study / "diagram.png")
    calls = [("verify", tmp_path / name) for name in ("top", "part", "picture.png")]
    calls.append(("trace", tmp_path / "picture.png"))
    assert [command(*call)[0] for call in calls] == [0] * 4
    run = a_run(study)
    run.unlink()
    for status, output in (command(*call) for call in calls):
        assert status == 1
        assert run.name in output


@pytest.mark.slow
def test_a_repair_blames_an_outdated_index_and_not_the_newer_files(checkout, command):
    config, study = tiny_study(), checkout.folder / "results/tiny"
    config["products"][1]["rows"][0]["seeds"] = 3
    checkout.snakemake(config, "results/tiny/series.png")
    status, output = command("verify", study, "--repair")
    assert (status, [path.name for path in study.rglob("*.damaged")]) == (1, ["digests.json.damaged"])
    assert "out of date" in output


def test_a_narrowed_trace_names_the_damage_that_hides_its_runs(study, command):
    truncate(study / VERDICTS)
    assert f"{VERDICTS}: truncated" in command("trace", study / "diagram.png", "--delta", 2)[1]


@pytest.mark.slow
def test_after_a_repair_the_workflow_makes_the_same_files_again(checkout, command):
    study = checkout.folder / "results/tiny"
    before = sidecar.read_listing(study / "digests.json")["inputs"]
    run, other = a_run(study), next(study.glob("runs/series/*/*.nc"))
    (stored,) = (checkout.folder / "results/runs").glob(f"*/{run.name}")
    forge(run, lambda run: run["rho_c"].to_numpy().fill(0.5))
    stored.unlink()
    stored.hardlink_to(run)  # as after a real run, the store shares the forgery
    other.unlink()
    truncate(study / "diagram.png")
    assert command("verify", study, "--repair")[0] == 1
    checkout.snakemake(tiny_study())
    assert command("verify", checkout.folder / "results")[0] == 0
    assert sidecar.read_listing(study / "digests.json")["inputs"] == before


def test_trace_leads_from_a_figure_to_all_its_runs(study, command):
    status, output = command("trace", study / "diagram.png")
    assert status == 0
    assert len(output.splitlines()) < 50
    chain = json.loads(command("trace", study / "diagram.png", "--json")[1])
    runs = {name for name, link in chain.items() if link["record"]["kind"] == "run"}
    assert runs == set(map(str, study.glob("runs/diagram/*/*.nc")))
    assert all(name.rpartition("/")[2] in output for name in runs)


@pytest.mark.slow
def test_trace_narrows_to_one_point_of_one_line(checkout, command):
    checkout.snakemake(tiny_study(deltas=(2, 3)), "results/tiny/boundaries.csv")
    table = checkout.folder / "results/tiny/boundaries.csv"
    status, output = command("trace", table, "--alpha", 0.5, "--delta", 2)
    r = next(line.split(",")[4] for line in table.read_text().splitlines() if line.startswith("0.5,2.0"))
    assert status == 0
    assert f"r = {float(r):.4f}" in output
    assert "D absorbed" in output
    assert "delta2" in output
    assert "delta3" not in output
    assert "2 stationarity files" in command("trace", table)[1]
    assert command("trace", table, "--delta", 7)[0] == 2


def test_trace_reports_an_input_that_has_changed(study, command):
    forge(a_run(study), lambda run: run["rho_c"].to_numpy().fill(0.5))
    status, output = command("trace", study / "boundaries.csv")
    assert status == 1
    assert "changed since" in output


@pytest.mark.parametrize("suffix", [".png", ".pdf"])
def test_a_copied_picture_names_what_made_it(study, tmp_path, command, suffix):
    copy = shutil.copy(study / f"series{suffix}", tmp_path / f"talk{suffix}")
    status, output = command("trace", copy, "--json")
    embedded, full = json.loads(output)[str(copy)]["record"], sidecar.read_sidecar(study / f"series{suffix}")
    assert status == 0
    assert embedded == {key: full[key] for key in embedded}
    assert embedded["parameters"]["study"] == "tiny"
    assert all(digest[:12] in command("trace", copy)[1] for digest in full["inputs"].values())
    assert "2 run files" in command("trace", copy, "--study", study)[1]


@pytest.mark.parametrize(
    ("flags", "result"),
    [
        ([], "4 runs on the lanes"),
        (["--lane", 3], "1 run on the lanes"),
        (["--r", 4.5, "--engine", "reference"], "2 runs on the reference"),
    ],
)
def test_a_run_from_a_given_array_replays_from_its_file_alone(tmp_path, command, flags, result):
    start = np.arange(100).reshape(10, 10) % 7 - 1
    spatialpgg.save(
        spatialpgg.simulate([4, 4.5], 1, 1, None, 30, [1, 2], start=start, snapshots=9), tmp_path / "run.nc"
    )
    assert command("replay", tmp_path / "run.nc", "--no-progress", *flags) == (0, f"identical: {result} engine\n")


def test_replay_catches_the_forgery_that_verify_cannot(tmp_path, command):
    path = tmp_path / "run.nc"
    spatialpgg.save(spatialpgg.simulate([4, 4.5], 1, 1, 10, 30), path)

    def change(run):
        run["rho_c"].loc[{"r": 4, "time": 20}] = 2
        run["rho_bonds"].loc[{"r": 4.5, "time": 12}] = 2

    forge(path, change)
    assert command("verify", tmp_path)[0] == 0
    status, output = command("replay", path)
    assert (status, output[:57]) == (1, "DIFFERS: rho_bonds at round 12 (r = 4.5) is 2.0 in the fi")
    assert "rho_c at round 20" in command("replay", path, "--lane", 0)[1]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda run: run["final_state"].to_numpy().fill(9), "final_state (y = 0, x = 0) is 9"),
        (lambda run: run["activity"].to_numpy().fill(9), "activity at round 3"),
        (lambda run: run["r"].to_numpy().fill(5), "r is 5.0"),
        (lambda run: run.attrs.update(size=200), "the attribute size is 200"),
        (lambda run: run.attrs.update(engine="events"), "the attribute engine is events"),
        (lambda run: run["rho_c"].attrs.update(units="%"), "rho_c has other attributes"),
        (lambda run: run.__delitem__("rho_bonds"), "rho_bonds is in only one"),
    ],
)
def test_replay_compares_everything_that_a_file_holds(tmp_path, command, change, named):
    spatialpgg.save(spatialpgg.simulate(4, 1, 1, 10, 5, snapshots=3), tmp_path / "run.nc")
    forge(tmp_path / "run.nc", change)
    status, output = command("replay", tmp_path / "run.nc")
    assert status == 1
    assert named in output


def test_replay_refuses_what_it_cannot_do(study, command):
    for arguments, cause in [
        ([study / "boundaries.nc"], "no run file"),
        ([study / "nothing.nc"], "missing"),
        ([a_run(study), "--lane", 999], "lane: "),
        ([a_run(study), "--r", 0.123], "r: the file holds no run"),
        ([a_run(study), "--r", "nan"], "r: the file holds no run"),
        ([a_run(study), "--engine", "events"], "engine: "),
    ]:
        status, output = command("replay", *arguments)
        assert status == 2
        assert cause in output


@pytest.mark.slow
def test_a_publication_verifies_and_a_fresh_run_is_compared_with_it(checkout, command):
    study, published = checkout.folder / "results/tiny", checkout.folder / "results/published"
    for _ in range(2):
        checkout.python("-m", "spatialpgg", "publish", "results/tiny")
    assert {path.suffix for path in published.iterdir()} == {".png", ".csv", ".json", ".html", ".yaml"}
    assert command("verify", published)[0] == 0
    assert "AGREES" in command("verify", study, "--against", published)[1]

    checkout.snakemake(tiny_study(seed=2))
    status, output = command("verify", study, "--against", published)
    assert status == 1
    assert ".nc: only in" in output
    assert "boundaries.csv: " in output


@pytest.mark.parametrize(
    ("page_megabytes", "kept"),
    [(0, {"boundaries.csv", "diagram.pdf"}), (1, {"boundaries.csv"}), (4, set())],
)
def test_the_largest_tables_and_pdfs_make_room_in_a_publication(study, tmp_path, page_megabytes, kept):
    megabytes = {"boundaries.csv": 1, "diagram.pdf": 3}
    for name, size in megabytes.items():
        (study / name).write_bytes(bytes(size * 10**6))
    published = tmp_path / "published"
    files = publish(study, published, lambda *_: bytes(page_megabytes * 10**6))
    assert {path.name for path in files} & megabytes.keys() == kept
    assert (published / "diagram.png").exists()
    assert sum(path.stat().st_size for path in published.iterdir()) <= MOST_BYTES


def test_a_publication_whose_pictures_do_not_fit_is_refused(study, tmp_path):
    (study / "diagram.png").write_bytes(bytes(MOST_BYTES))
    with pytest.raises(Refusal, match="take more than 5 MB"):
        publish(study, tmp_path / "published", lambda *_: b"")
    assert not (tmp_path / "published").exists()


def test_the_committed_publication_is_whole(command):
    files = [path for path in (ROOT / "results/published").iterdir() if path.suffix != ".json"]
    whole = f"OK: {len(files) + 1} files, with all their digests and links\n"
    assert command("verify", ROOT / "results/published") == (0, whole)


def test_the_readme_s_summary_is_that_of_the_published_claims():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert "| agrees |" in readme
    assert updated_readme(ROOT / "README.md", ROOT / "results/published") == readme, "run spatialpgg publish"


def test_a_target_that_only_one_side_has_built_is_left_out_of_the_comparison(study, tmp_path):
    other = shutil.copytree(study, tmp_path / "other")
    index = sidecar.read_listing(other / "digests.json")
    more = {"name": "more", "kind": "costs", "r": 2, "alpha": 1, "delta": 1, "size": 9, "rounds": 9}
    listed = index["inputs"] | {"more.csv": "0", "runs/more/part/run.nc": "0"}
    for target, differences in (("precision", 0), ("figures", 2)):
        config = index["parameters"] | {"products": [*index["parameters"]["products"], more | {"target": target}]}
        sidecar.write_listing(index | {"inputs": listed, "parameters": config}, other / "digests.json")
        compared, found = compare(study, other)
        assert (len(found), "precision" in compared) == (differences, not differences)


def test_the_comparison_names_a_table_that_was_not_published(study, tmp_path):
    other = shutil.copytree(study, tmp_path / "other")
    index = sidecar.read_listing(other / "digests.json")
    left_out = {"boundaries.csv": index["inputs"].pop("boundaries.csv")}
    sidecar.write_listing(index | {"parameters": index["parameters"] | {"left_out": left_out}}, other / "digests.json")
    compared, found = compare(study, other)
    assert (compared.endswith("not compared: boundaries.csv"), found) == (True, [])


def test_the_comparison_finds_another_run_and_a_number_beyond_the_tolerance(study, tmp_path, command):
    other = shutil.copytree(study, tmp_path / "other")
    header, first, *rest = (other / "boundaries.csv").read_text().splitlines()
    cells = first.split(",")
    cells[4] = str(float(cells[4]) + 0.001)
    (other / "boundaries.csv").write_text("\n".join([header, ",".join(cells), *rest]))
    index, run = sidecar.read_listing(other / "digests.json"), str(a_run(study).relative_to(study))
    sidecar.write_listing(index | {"inputs": index["inputs"] | {run: "0"}}, other / "digests.json")
    assert [text[:26] for text in compare(study, other)[1]] == [run[:26], "boundaries.csv: line 2: r "]
    assert compare(study, other, tolerance=0.002)[1] == [f"{run}: another digest"]


@pytest.mark.slow
def test_publishing_refuses_uncommitted_code_and_results_of_other_code(checkout):
    def refusal(*more):
        return checkout.python("-m", "spatialpgg", "publish", "results/tiny", *more, check=False).stderr

    assert "something other than a publication" in refusal("--to", "config")
    checkout.edit("plot/style.py", "#e0201c", "#e0201d")
    assert "uncommitted" in refusal()
    checkout.git("commit", "-am", "another red")
    assert "made by other code" in refusal()
    assert not (checkout.folder / "results/published").exists()


def test_a_product_that_one_side_lacks_takes_one_line_for_its_runs(tmp_path, command):
    ends = {"name": "ends", "kind": "outcomes", "r": 3, "alpha": 1, "delta": 0, "size": 8, "rounds": 2, "seeds": 3}
    carry_out(tiny_study(products=[ends]), theirs := tmp_path / "theirs/tiny")
    carry_out(tiny_study(products=[ends, ends | {"name": "more"}]), ours := tmp_path / "ours/tiny")
    status, output = command("verify", ours, "--against", theirs)
    _, runs, table, verdict = output.splitlines()
    assert runs.startswith("runs/more/") and runs.endswith(f"only in {ours}, like 2 more run files of that product")
    assert (status, table) == (1, f"more.csv: only in {ours}")
    assert verdict.startswith(f"DIFFERS from {theirs} as listed above")
