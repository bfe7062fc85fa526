import pytest

from grader.course.desk.anonymity import BLOT, Mask
from grader.course.identity.people import Person
from grader.course.identity.students import Student
from grader.course.record.rubric_edits import RubricEdit, edited_rubric
from grader.results import RubricItem

SOL = Person(id="A0123456", name="María del Sol Max-Peña", email="msol@example.edu")


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("Nombre: MARIA DEL SOL MAX PENA", "Nombre: # # # # #"),
        ("Pen\u0303a, Mari\u0301a", "#, #"),
        ("# autor: sol max, a0123456 <msol@example.edu>", "# autor: # #, # <#>"),
        ("def bfgs_pena(x): return MariaDelSolMaxPena", "def bfgs_#(x): return #"),
        ("Véase tarea de la Chole.PDF, en entrega/Tarea de la Chole.pdf", "Véase #1.pdf, en #1.pdf"),
        (r"sol = max(a, b) del método, $\max f$, A@b.T", r"sol = max(a, b) del método, $\max f$, A@b.T"),
        ("![Sol](attachment:Sol.png)", "![#](attachment:Sol.png)"),
    ],
)
def test_a_mask_blots_out_the_student_and_leaves_the_mathematics(text, masked):
    mask = Mask([Student(SOL.id, SOL)], ["entrega/Tarea de la Chole.pdf"])
    assert mask.text(text).replace(BLOT, "#") == masked


def test_of_the_file_and_the_desk_the_newer_change_to_an_item_counts():
    def item(text, points, name="a"):
        return RubricItem(id=name, text=text, points=points)

    added = item("Neat", 1, "b")
    edits = [RubricEdit("q", item("Base", 1), item("Basis", 2)), RubricEdit("q", None, added)]
    assert edited_rubric([item("Base", 1)], edits) == [item("Basis", 2), added]
    assert edited_rubric([item("Base", 3)], edits) == [item("Basis", 3), added]
    assert edited_rubric([item("First case", 1)], edits) == [item("First case", 2), added]
    assert edited_rubric([item("Tidy", 5, "b")], edits) == [item("Tidy", 5, "b")]
