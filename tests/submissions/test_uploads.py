import pickle
import zipfile

import pytest

from grader.analysis.submission import load
from grader.errors import InputError
from grader.submissions import limits
from grader.submissions.discovery import find_handins
from grader.submissions.uploads import read_upload, upload_from_bytes
from tests.submissions.samples import archive, from_bytes, from_files, notebook, remark_ids

WORK = "def solve(x0):\n    return 2 * x0\n"


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


@pytest.fixture(params=["folder", "zip"])
def class_of(request, tmp_path):
    def find(files):
        if request.param == "folder":
            return find_handins(lay_out(tmp_path / "work", files))
        return find_handins(lay_out(tmp_path, {"work.zip": archive(files)}) / "work.zip")

    return find


def contents(handins):
    return {handin.student: sorted(handin.read().files) for handin in handins}


def test_a_student_hands_in_a_file_a_folder_or_a_zip(class_of):
    files = {"ana.py": WORK, "José Ñu/t 1/a.py": WORK, "luis.zip": archive({"b.py": WORK}), "eva.pdf": b""}
    clutter = {"__MACOSX/._ana.py": b"\0", ".DS_Store": b"\0", "José Ñu/.ipynb_checkpoints/a.py": WORK}
    assert contents(class_of(files | clutter)) == {
        "ana": ["ana.py"],
        "eva": ["eva.pdf"],
        "José Ñu": ["t 1/a.py"],
        "luis": ["b.py"],
    }


def test_a_class_inside_one_folder_is_unwrapped_and_a_lone_student_is_not(class_of):
    assert list(contents(class_of({"t1/ana.py": WORK, "t1/luis.py": WORK}))) == ["ana", "luis"]


def test_a_lone_students_project_stays_whole(class_of):
    assert contents(class_of({"ana/a.py": "import b\n" + WORK, "ana/b.py": WORK})) == {
        "ana": ["a.py", "b.py"]
    }


@pytest.mark.parametrize("separator", ["/", "_/", "_"])
def test_moodle_downloads(class_of, separator):
    names = [("Ana Pérez_12", "t.py"), ("Ana Pérez_12", "h_1.py"), ("Participante_7", "t.py")]
    handins = class_of({f"{who}_assignsubmission_file{separator}{name}": WORK for who, name in names})
    assert [(h.name, h.lms, h.lms_id) for h in handins] == [
        ("Ana Pérez", "moodle", "12"),
        ("Participante", "moodle", "7"),
    ]
    assert list(contents(handins).values()) == [["h_1.py", "t.py"], ["t.py"]]


def test_canvas_downloads(class_of, answer):
    handins = class_of(
        {
            "perezana_101_9001_tarea_1.py": "from helpers import twice\nsolve = lambda x0: twice(x0)",
            "perezana_101_9002_helpers-1.py": "twice = lambda x: 2 * x",
            "ruizluis_LATE_102_9003_t.ipynb": notebook(WORK),
            "LATE_anon_a1B2c_9004_t.py": WORK,
        }
    )
    assert [(h.lms_id, h.late) for h in handins] == [("a1B2c", True), ("101", False), ("102", True)]
    assert [answer(load(handin.read())) for handin in handins] == [[2, 4]] * 3


def test_numbered_files_are_not_taken_for_canvas(class_of):
    assert len(class_of({"tarea_1_2_ana.py": WORK, "tarea_1_2_luis.py": WORK})) == 2


def test_ids_are_distinct_and_safe_as_folder_names(tmp_path):
    path = lay_out(
        tmp_path, {"c.zip": archive({"Ana.py": WORK, "ana.py": WORK, "con.py": WORK, "a?b.py": WORK})}
    )
    assert [handin.student for handin in find_handins(path / "c.zip")] == ["_con", "a_b", "Ana", "ana-2"]


def test_a_handin_can_be_sent_to_another_process(class_of):
    handin = class_of({"ana.py": WORK, "luis.py": WORK})[0]
    assert pickle.loads(pickle.dumps(handin)).read() == handin.read()


@pytest.mark.parametrize("name", ["absent", "empty", "bad.zip"])
def test_a_class_that_cannot_be_read_is_an_input_error(tmp_path, name):
    lay_out(tmp_path, {"empty/.keep": "", "bad.zip": "PK"})
    with pytest.raises(InputError, match=name):
        find_handins(tmp_path / name)


@pytest.mark.parametrize("name", ["../../a.py", "/tmp/a.py", "..\\..\\a.py", "C:\\a.py", "x/../../a.py"])
def test_no_entry_leaves_its_folder(name):
    [path] = upload_from_bytes("ana", "t.zip", archive({name: WORK})).files
    assert path.endswith("a.py")
    assert not path.startswith("/")
    assert ".." not in path
    assert ":" not in path


def test_links_out_of_the_folder_are_not_followed(tmp_path):
    lay_out(tmp_path, {"luis.py": WORK, "ana/notes.py": "x = 1"})
    (tmp_path / "ana/t.py").symlink_to(tmp_path / "luis.py")
    upload = read_upload(tmp_path / "ana")
    assert (list(upload.files), remark_ids(load(upload))) == (["notes.py"], ["link"])


def test_a_link_in_a_zip_is_not_followed():
    link = zipfile.ZipInfo("t.py")
    link.external_attr = 0o120777 << 16
    assert from_files({link: "../luis.py"}).problem.id == "link"


def nested(depth):
    return archive({"in.zip": nested(depth - 1)} if depth > 1 else {"a.py": WORK})


def test_archives_nest_up_to_the_limit():
    assert from_bytes("t.zip", nested(limits.ARCHIVE_DEPTH)).problem is None
    assert from_bytes("t.zip", nested(limits.ARCHIVE_DEPTH + 1)).problem.id == "too_deep"


@pytest.mark.parametrize(
    "files",
    [
        lambda: {"a.py": b" " * (limits.FILE_BYTES + 1)},
        lambda: {"a.py": b"#" * limits.CODE_CHARACTERS + WORK.encode()},
        lambda: {"a.py": b"x\n" * (limits.STATEMENTS + 1)},
        lambda: {f"{n}.py": b"" for n in range(limits.ENTRIES + 1)},
    ],
)
def test_what_is_past_a_limit_is_refused(files):
    assert from_files(files()).problem.id == "too_large"


def test_bulky_plots_and_data_do_not_stop_grading(answer):
    plot = {
        "cell_type": "code",
        "source": "1",
        "outputs": [{"data": {"image/png": "A" * 8 * limits.MEGABYTE}}],
    }
    submission = from_files({"t.ipynb": notebook(plot, WORK), "data.csv": bytes(limits.FILE_BYTES + 1)})
    assert (answer(submission), remark_ids(submission)) == ([2, 4], ["too_large"])


def test_the_digest_follows_the_files_and_not_the_student():
    digests = [
        upload_from_bytes(who, "t.py", text).digest() for who, text in [("a", b"1"), ("b", b"1"), ("a", b"2")]
    ]
    assert digests[0] == digests[1] != digests[2]
