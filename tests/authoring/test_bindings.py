import pytest

from grader.authoring.assignment.bindings import binding_line, load_bindings
from grader.authoring.assignment.creating import create_assignment
from grader.authoring.assignment.loading import load_assignment
from grader.authoring.assignment.settings import CallSettings
from grader.errors import InputError


@pytest.fixture
def assignment(tmp_path):
    return load_assignment(create_assignment(tmp_path, ["bfgs", "newton"]))


def bindings(assignment, text):
    (assignment.folder / "bindings.toml").write_text(text, encoding="utf-8")
    return load_bindings(assignment)


def test_the_file_is_optional(assignment):
    assert load_bindings(assignment) == {}


def test_the_line_to_paste():
    call = CallSettings(function="mi_bfgs", arguments={"fun": "f", "x": "x0"}, fixed={"c": 0.5})
    assert binding_line("ana", "bfgs", call) == (
        '"ana".bfgs = { function = "mi_bfgs", arguments = { fun = "f", x = "x0" }, fixed = { c = 0.5 } }'
    )


@pytest.mark.parametrize("student", ["ana", "format", 'José "el" \\ N.', "a\n[b]\x1b"])
def test_pasted_lines_read_back(assignment, student):
    call = CallSettings(arguments={"α": "x0"}, fixed={"on": True, "tol": 1e-08, "m": [1, {"a b": "c"}]})
    lines = [binding_line(student, "bfgs", call), binding_line(student, "newton", CallSettings())]
    assert bindings(assignment, "\n".join(lines)) == {student: {"bfgs": call, "newton": CallSettings()}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('format = 1\nana.bfgs = { funtion = "f" }', "'ana', exercise 'bfgs': .*Did you mean `function`"),
        ('ana.bgfs = { function = "f" }', "no exercise 'bgfs'. Did you mean `bfgs`"),
        ('ana = "f"', "A line looks like"),
        ("format = 2", "newer optgrade"),
    ],
)
def test_faults_are_explained(assignment, text, message):
    with pytest.raises(InputError, match=message):
        bindings(assignment, text)
