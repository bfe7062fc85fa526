"""Tar archives have the limits and the guards of zips."""

import gzip
import pickle
import tarfile

import pytest

from grader.submissions import limits
from grader.submissions.discovery import find_handins
from grader.submissions.uploads import upload_from_bytes
from tests.submissions.samples import archive, from_bytes, from_files, notebook, remark_ids, tarball

WORK = "def solve(x0):\n    return 2 * x0\n"


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 4 * limits.MEGABYTE)


@pytest.mark.parametrize("format", [tarfile.PAX_FORMAT, tarfile.GNU_FORMAT])
@pytest.mark.parametrize(
    ("name", "compression"),
    [
        *[("t.tar.gz", "gz"), ("t.TGZ", "gz"), ("t.tar.bz2", "bz2"), ("t.tar.xz", "xz"), ("t.tar", "")],
        *[("t.tar (1).gz", "gz"), ("t.tar.gz", ""), ("t.zip", "gz"), ("t", "gz")],
    ],
)
def test_a_tar_is_read_whatever_its_name_says(answer, name, compression, format):
    folder = "./tarea " + "ñ" * 80
    files = {f"{folder}/a.py": "from h import *", f"{folder}/h.py": WORK, f"{folder}/._a.py": b"\0\5"}
    submission = from_bytes(name, tarball(files, compression, format=format))
    assert (answer(submission), submission.notes) == ([2, 4], ())
    assert submission.extract("solve").location.file == f"{folder[2:]}/h.py"


def test_a_compressed_notebook_is_read_and_compressed_data_stays_whole(answer):
    work = notebook("import numpy as np\ndef solve(x0): return x0 * np.loadtxt('k.txt.gz')")
    assert answer(from_files({"t.ipynb.gz": gzip.compress(work), "k.txt.gz": gzip.compress(b"2")})) == [2, 4]


@pytest.mark.parametrize("name", ["../../a.py", "/tmp/a.py", "x/../../a.py"])
def test_no_member_leaves_its_folder(name):
    [path] = upload_from_bytes("ana", "t.tgz", tarball({name: WORK})).files
    assert path in ("a.py", "tmp/a.py", "x/a.py")


@pytest.mark.parametrize(
    ("kind", "fault"),
    [(tarfile.SYMTYPE, "link"), (tarfile.LNKTYPE, "link"), (tarfile.FIFOTYPE, "unreadable_file")],
)
def test_only_ordinary_files_are_read(kind, fault):
    member = tarfile.TarInfo("t.py")
    member.type, member.linkname = kind, "../luis.py"
    assert from_bytes("t.tgz", tarball({member: None})).problem.id == fault


def nested(depth):
    return tarball({"in.tar.gz": nested(depth - 1)} if depth > 1 else {"a.py": WORK})


def test_tars_nest_as_deep_as_zips():
    assert from_bytes("t.tgz", nested(limits.ARCHIVE_DEPTH)).problem is None
    assert from_bytes("t.zip", archive({"t.tgz": nested(limits.ARCHIVE_DEPTH)})).problem.id == "too_deep"


@pytest.mark.parametrize(
    "data",
    [
        lambda: tarball({"a.py": b" " * (limits.FILE_BYTES + 1)}),
        lambda: tarball({"a.py": WORK, "zeros": bytes(limits.UPLOAD_BYTES)}),
        lambda: tarball({f"{n}.py": b"" for n in range(limits.ENTRIES + 1)}),
    ],
)
def test_what_is_past_a_limit_goes_to_review(small_limits, data):
    problem = from_bytes("t.tar.gz", data()).problem
    assert (problem.id, problem.status) == ("too_large", "review")


def test_a_bomb_beside_the_code_costs_nothing(small_limits, answer):
    submission = from_files({"a.py": WORK, "b.tgz": tarball({"zeros": bytes(limits.UPLOAD_BYTES)})})
    assert (answer(submission), remark_ids(submission)) == ([2, 4], ["too_large"])


def pointing_backwards():
    member = tarfile.TarInfo("b.py")
    member.size = -512
    return tarball({"a.py": b""}, "")[:512] + member.tobuf(tarfile.GNU_FORMAT) + bytes(1024)


@pytest.mark.parametrize(
    "data",
    [
        lambda: tarball({"a.py": WORK})[:-20],
        lambda: tarball({"a.py": WORK}, "")[:520],
        lambda: tarball({"a.py": WORK}, pax_headers={"comment": "1" * 1_000_000}),
        pointing_backwards,
    ],
)
def test_a_damaged_tar_goes_to_review(data):
    problem = from_bytes("t.tar.gz", data()).problem
    assert (problem.id, problem.status, problem.location.file) == ("broken_archive", "review", "t.tar.gz")


def test_a_class_in_a_tar(tmp_path):
    (tmp_path / "c.tar.gz").write_bytes(tarball({"ana.py": WORK, "luis.tar.gz": tarball({"b.py": WORK})}))
    handins = pickle.loads(pickle.dumps(find_handins(tmp_path / "c.tar.gz")))
    assert {h.student: list(h.read().files) for h in handins} == {"ana": ["ana.py"], "luis": ["b.py"]}
