"""Rules in Python that load their constants from other files."""

import shutil

import numpy as np
import pytest

from spatialpgg import Refusal
from spatialpgg.games import attachments
from spatialpgg.games.rules.reading import read_rules
from spatialpgg.store.input_copies import write_copies

RULES = """
import numpy as np
strategies = ["D", "C"]
{}
def payoff(world, site):
    return TABLE[world.strategy[site]]
"""
LOADS = [
    'TABLE = np.loadtxt("table.txt")',
    'TABLE = np.loadtxt(fname="../data/table.txt.gz")',
    'TABLE = np.load("FOLDER/table.npy")',
    'TABLE = np.load("table.npz")["table"]',
    'from numpy import genfromtxt as read\nTABLE = read("table.txt")',
    'TABLE = np.fromfile("table.txt", sep=" ")',
    'with open("table.txt") as file:\n    TABLE = np.loadtxt(file)',
    'TABLE = np.loadtxt(__file__.replace("mine.py", "table.txt"))',
    'HERE = __file__.rpartition("/")[0]\nTABLE = np.loadtxt(HERE + "/table.txt")',
]


def write_rules(folder, load=LOADS[0]):
    table = np.array([1.5, 2.5])
    for name in ("rules", "data"):
        (folder / name).mkdir(parents=True)
    np.savetxt(folder / "rules/table.txt", table)
    np.savetxt(folder / "data/table.txt.gz", table)
    np.savez(folder / "rules/table.npz", table=table)
    np.save(folder / "table.npy", table)
    (folder / "rules/mine.py").write_text(RULES.format(load.replace("FOLDER", str(folder))))
    return folder / "rules/mine.py"


def copy_into(study, rules):
    name = attachments.attach(rules)
    write_copies({"game": rules.definition.text}, study)
    return study / attachments.file_of(name)


@pytest.mark.parametrize("load", LOADS)
def test_a_study_s_copy_needs_neither_the_originals_nor_their_working_folder(load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("other.txt", [7, 8])
    rules = read_rules(write_rules(tmp_path / "mine", load))
    copy = copy_into(tmp_path / "study", rules)
    shutil.rmtree(tmp_path / "mine")
    shutil.copy("other.txt", "table.txt")
    copied = read_rules(copy, rules.definition.digest)
    assert copied.names["TABLE"].tolist() == [1.5, 2.5]
    assert copied.data == rules.data


def test_the_working_folder_comes_first_and_the_digest_is_that_of_0_3_0(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("table.txt", [7, 8])
    loadtxt = np.loadtxt
    rules = read_rules(write_rules(tmp_path / "mine", 'from numpy import loadtxt\nTABLE = loadtxt("table.txt")'))
    assert rules.names["TABLE"].tolist() == [7, 8]
    assert rules.names["loadtxt"] is np.loadtxt is loadtxt
    rules = read_rules(write_rules(tmp_path / "plain"))
    assert rules.definition.digest == "05451e2e7839d5af4ae85dee2e1f5797"


def test_the_digest_does_not_depend_on_where_the_rules_lie(tmp_path):
    one, other = (read_rules(write_rules(tmp_path / name, LOADS[-1])) for name in ("one", "other"))
    assert one.definition.digest == other.definition.digest


def test_a_changed_or_missing_copy_is_refused_by_name(tmp_path):
    copy = copy_into(tmp_path / "study", read_rules(write_rules(tmp_path / "mine")))
    (data,) = copy.parent.glob("data-*")
    data.write_text("3 4")
    with pytest.raises(Refusal, match=f"{data.name}: holds data of the rules, and has been changed"):
        read_rules(copy)
    data.unlink()
    with pytest.raises(Refusal, match=f"{data.name}: holds data of the rules, and cannot be read"):
        read_rules(copy)
