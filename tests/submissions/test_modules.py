"""Files handed in beside the main one."""

import pytest

from tests.submissions.samples import from_cells, from_files, notebook

HELPERS = """
    import numpy as np
    import not_installed
    K = 2
    def twice(x):
        return np.multiply(K, x)
    while True:
        input()
"""


def main(imports, call="twice"):
    return f"{imports}\ndef solve(x0):\n    return {call}(x0)"


UPLOADS = {
    "from": {"main.py": main("from helpers import twice, gone"), "helpers.py": HELPERS},
    "import": {"main.py": main("import helpers as h", "h.twice"), "helpers.py": HELPERS},
    "star": {
        "main.py": main("from helpers import *", "(lambda x: np.array(twice(x)))"),
        "helpers.py": HELPERS,
    },
    "star of a star": {
        "main.py": main("from a import *", "(lambda x: array(twice(x)))"),
        "a.py": "from numpy import *\nfrom b import *",
        "b.py": HELPERS,
    },
    "conditional star": {
        "main.py": main("try:\n    from h import *\nexcept ImportError:\n    pass"),
        "h.py": HELPERS,
    },
    "inside the function": {
        "main.py": "def solve(x0):\n    import h\n    return h.twice(x0)",
        "h.py": HELPERS,
    },
    "from, inside": {
        "main.py": "def solve(x0):\n    from h import twice\n    return twice(x0)",
        "h.py": HELPERS,
    },
    "whole module": {"main.py": main("import h", "getattr(h, 'twice')"), "h.py": HELPERS},
    "importlib": {
        "main.py": main("import importlib\nh = importlib.import_module('h')", "h.twice"),
        "h.py": HELPERS,
    },
    "reloaded": {"main.py": main("import importlib, h\nh = importlib.reload(h)", "h.twice"), "h.py": HELPERS},
    "renamed": {"main.py": "from h import twice as solve", "h.py": HELPERS},
    "setting changed": {"main.py": main("import h\nh.K = 2", "h.twice"), "h.py": HELPERS.replace("2", "3")},
    "package": {
        "main.py": main("from lib import twice"),
        "lib/__init__.py": "from .core import twice\ninput()",
        "lib/core.py": "from . import k\nfrom .k import ONE\ntwice = lambda x: (k.ONE + ONE) * x",
        "lib/k.py": "ONE = 1",
    },
    "dotted": {"main.py": main("import lib.h", "lib.h.twice"), "lib/h.py": HELPERS, "lib/__init__.py": ""},
    "module of a package": {"main.py": main("from lib import h", "h.twice"), "lib/h.py": HELPERS},
    "module of a package, whole": {
        "main.py": main("from lib import h", "vars(h)['twice']"),
        "lib/h.py": HELPERS,
    },
    "relative": {"p/main.py": main("from .h import twice"), "p/h.py": HELPERS},
    "relative module": {"p/main.py": main("from . import h", "h.twice"), "p/h.py": HELPERS},
    "flattened": {"main.py": main("from src.h import twice"), "h.py": HELPERS},
    "flattened module": {"main.py": main("from src import h", "h.twice"), "h.py": HELPERS},
    "on the path": {
        "a/main.py": main("import sys\nsys.path.append('../b')\nfrom h import twice"),
        "b/h.py": HELPERS,
    },
    "nearest": {"a/main.py": main("from h import twice"), "a/h.py": HELPERS, "h.py": "twice = abs"},
    "circular": {
        "main.py": main("import a\nK = 2", "a.twice"),
        "a.py": "import main\ndef twice(x):\n    return main.K * x",
    },
    "exercises.py": {"exercises.py": main("from reference import twice"), "reference.py": HELPERS},
    "grader.py": {"main.py": main("import grader", "grader.twice"), "grader.py": HELPERS},
    "a library's name": {"numpy.py": main("import numpy", "2 * numpy.array"), "optimize.py": "x = 1"},
    "a standard name": {"main.py": main("from code import twice"), "code.py": HELPERS},
    "Canvas": {"main-2.py": main("from helpers import twice"), "helpers-1.py": HELPERS},
    "browser and case": {"Tarea 1 (año).PY": main("from helpers import twice"), "Helpers (1).py": HELPERS},
    "run": {"t.ipynb": notebook("%run ./mis-funciones.py", main("")), "mis-funciones.py": HELPERS},
    "run a notebook": {"t.ipynb": notebook("%run base.ipynb", main("")), "base.ipynb": notebook(HELPERS)},
    "run, with a space": {
        "t.ipynb": notebook('%run "mis funciones.py"', main("")),
        "mis funciones.py": HELPERS,
    },
    "data": {"main.py": main("import numpy as np\nK = np.loadtxt('data/k.txt')", "K * abs"), "k.txt": "2"},
}


@pytest.mark.parametrize("name", UPLOADS)
def test_sibling_files_give_only_what_is_needed(answer, name):
    assert answer(from_files(UPLOADS[name])) == [2, 4]


def test_a_module_may_be_written_by_the_notebook(answer):
    submission = from_cells(
        "%%writefile h.py\nK = 3\nL = 0",
        "%%writefile h.py\nK = 2",
        "%%writefile -a h.py\ndef twice(x):\n    return K * x",
        main("from h import twice"),
    )
    assert answer(submission) == [2, 4]
    assert submission.line(submission.extract("solve").globals_read["K"]) == "    return K * x"


def test_the_whole_file_option_leaves_a_modules_main_guard_shut(answer):
    helpers = "def twice(x):\n    return 2 * x\nif __name__ == '__main__':\n    input()"
    assert answer(from_files({"main.py": main("from h import *"), "h.py": helpers}), whole_file=True) == [
        2,
        4,
    ]


def test_the_whole_file_option_imports_everything_that_a_star_gives(answer):
    files = {"main.py": main("from h import *\nprint(K)", "2 * abs"), "h.py": "K = 1"}
    assert answer(from_files(files), whole_file=True) == [2, 4]
