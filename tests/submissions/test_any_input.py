"""No file makes loading crash or hang. A hang shows as a test run that never ends."""

import ast
import random

import pytest

from grader.feedback import Feedback
from grader.sandbox.places import numbered_statements
from tests.submissions.samples import archive, code, from_bytes, from_files, notebook, tarball
from tests.submissions.test_accidents import ACCIDENTS
from tests.submissions.test_modules import UPLOADS
from tests.submissions.test_slicing import NOTEBOOKS

CELLS = [*ACCIDENTS, *(cell for cells in NOTEBOOKS.values() for cell in cells)]
MODULES = [code(text) for files in UPLOADS.values() for text in files.values() if isinstance(text, str)]
DEBRIS = [
    *"()[]{}'\"\\:;,@#%!?=*\t\r\n\f\0é\u2028\xa0",
    "\n    ",
    "'''",
    "def ",
    "lambda ",
    "%%",
    "\\\n",
    "solve",
]


def exercise(submission):
    """Uses all that a submission offers, and checks that what would be run is Python."""
    assert all(note.message.en and note.message.es for note in submission.notes)
    for name in ["solve", *(definition.name for definition in submission.functions()[:2])]:
        for whole_file in (False, True):
            extract = submission.extract(name, whole_file=whole_file)
            if isinstance(extract, Feedback):
                assert extract.message.en
                continue
            assert submission.line(extract.location)
            for statement in numbered_statements(extract.program):
                ast.parse(statement.source)


def mangled(text, rng):
    for _ in range(rng.choice([0, 0, 1, 3])):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(DEBRIS) + text[at + rng.choice([0, 1, 5]) :]
    header = rng.choice([None] * 6 + ["if K:", "for K in A:", "while n:", "if __name__ == '__main__':"])
    return f"{header}\n  " + text.replace("\n", "\n  ") if header else text


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(4))
def test_mangled_code(seed):
    rng = random.Random(seed)
    for _ in range(50):
        cells = [mangled(cell, rng) for cell in rng.choices(CELLS + MODULES, k=rng.randrange(25))]
        files = {"main.ipynb": notebook(*cells)}
        for name in rng.sample(["h.py", "a.py", "helpers.py", "lib/__init__.py", "lib/h.py"], 2):
            files[name] = "\n".join(mangled(text, rng) for text in rng.choices(CELLS + 3 * MODULES, k=6))
        exercise(from_files(files))


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(4))
def test_damaged_bytes(seed):
    rng = random.Random(seed)
    for _ in range(150):
        cells = rng.choices(CELLS, k=4)
        script = "\n".join(cells).encode(rng.choice(["utf-8", "utf-16"]))
        packed = [archive({"a.py": script}), tarball({"ñ.py": script}, rng.choice(["", "gz"]))]
        data = bytearray(rng.choice([script, notebook(*cells), *packed, rng.randbytes(99)]))
        for _ in range(rng.randrange(4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([1, 1, 20])] = rng.randbytes(1)
        exercise(from_bytes(rng.choice(["a.py", "a.ipynb", "a.zip", "", "\udc80"]), bytes(data)))


def chain(line, count=1100):
    return "".join(line.format(i=i, j=i + 1) for i in range(count))


EXTREMES = {
    "brackets": lambda: "x = " + "(" * 50_000,
    "terms": lambda: "x = 1" + " + 1" * 50_000,
    "attributes": lambda: "x = a" + ".b" * 2000,
    "lambdas": lambda: "x = " + "lambda: " * 800 + "x",
    "indents": lambda: "".join(" " * i + "if x:\n" for i in range(500)),
    "elifs": lambda: "if x: x = 0\n" + chain("elif x == {i}: x = {j}\n", 800),
    "open lines": lambda: "x = (\n" * 1000,
    "calls": lambda: chain("def f{i}(x): return f{j}(x)\n") + "x = f0(1)",
    "aliases": lambda: chain("f{i} = f{j}\n") + "x = f0",
    "rebindings": lambda: "def g(x): return x\nx = 0\n" + chain("x = g(x)\n"),
    "redefinitions": lambda: chain("def x(): return x()\nx()\n"),
    "one line": lambda: "x = {}; " + chain("x[{i}] = 0; "),
    "stars": lambda: chain("from m{i} import *\nx = y{i}\n", 500),
    "spaces": lambda: " " * 200_000 + "?\n" + "\n" * 200_000 + "%%",
    "fields": lambda: 'x = f"{\n' * 3000 + 'x = f"{' + "x:{" * 20_000,
    "comments": lambda: "# Commented out IPython magic to ensure Python compatibility.\n" * 10_000,
    "digits": lambda: "x = " + "9" * 10_000,
}


@pytest.mark.parametrize("name", EXTREMES)
@pytest.mark.sampled(8)
def test_extreme_code(name):
    exercise(from_bytes("a.py", f"{EXTREMES[name]()}\ndef solve(x0):\n    return x\n".encode()))


def test_a_long_chain_of_star_imports():
    files = {f"m{i}.py": f"from m{i + 1} import *" for i in range(600)}
    exercise(from_files(files | {"m600.py": "from m0 import *\nsolve = lambda x: x"}))
