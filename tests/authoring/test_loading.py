import pickle
from datetime import date

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.errors import InputError

HEAD = 'format = 1\ntitle = "Optimización"\n'
BFGS = '[[exercise]]\nid = "bfgs"\n'


def load(folder, text, encoding="utf-8"):
    (folder / "assignment.toml").write_bytes(text.encode(encoding))
    return load_assignment(folder)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_editor_can_have_saved_it(tmp_path, encoding, newline):
    settings = load(tmp_path, (HEAD + BFGS).replace("\n", newline), encoding).settings
    assert (settings.title, settings.exercise[0].id) == ("Optimización", "bfgs")


@pytest.mark.parametrize("encoding", ["mac-roman", "cp850"])
def test_other_code_pages_are_refused_rather_than_misread(tmp_path, encoding):
    with pytest.raises(InputError, match=r"line 2: .* Save it as UTF-8"):
        load(tmp_path, HEAD + BFGS, encoding)


@pytest.mark.parametrize("title", ["Задача".encode("cp1251"), "ñ".encode() + "ñ".encode("cp1252")])
def test_other_alphabets_and_mixed_encodings_are_refused(tmp_path, title):
    (tmp_path / "assignment.toml").write_bytes(b'format = 1\ntitle = "' + title + b'"\n' + BFGS.encode())
    with pytest.raises(InputError, match=r"line 2: .* Save it as UTF-8"):
        load_assignment(tmp_path)


def test_curly_quotes_are_straightened_only_where_they_delimit(tmp_path):
    settings = load(tmp_path, 'format = 1\ntitle = "La “buena”"\n[[exercise]]\nid\u00a0= “bfgs”\n').settings
    assert (settings.title, settings.exercise[0].id) == ("La “buena”", "bfgs")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + BFGS + "piont = 3", "exercise 'bfgs': unknown key 'piont'. Did you mean `points`?"),
        (HEAD + BFGS + "points = -1", "exercise 'bfgs': `points` should be greater than or equal to 0"),
        (HEAD + BFGS + "points = nan", "`points` should be a finite number"),
        (HEAD + BFGS + "points = true", "`points` should not be true or false"),
        (HEAD + BFGS + "tolerances = { kkt = 0 }", "exercise 'bfgs': `tolerances.kkt` should be greater"),
        (HEAD + BFGS + "due = 2026-03-15", "It belongs at the top of the file"),
        (HEAD + BFGS + "points = 2,5", "Write decimals with a point"),
        (HEAD + BFGS + BFGS, "exercise 'bfgs' appears 2 times"),
        (HEAD + BFGS + "[[exercise]]\npoints = 1", "exercise number 2: `id` is missing"),
        (HEAD + BFGS + "[late]\npercent_a_day = 1", "[late]: unknown key 'percent_a_day'. Did you mean"),
        (HEAD + '[[exercises]]\nid = "bfgs"', "Did you mean `exercise`?"),
        (HEAD + '[exercise]\nid = "bfgs"', "`[[exercise]]`"),
        (HEAD + 'language = "fr"\n' + BFGS, "`language` should be 'en' or 'es', but is 'fr'"),
        (HEAD + "due = 20260315\n" + BFGS, "`due` should be a day such as"),
        (HEAD + "due = 15/03/2026\n" + BFGS, "line 3"),
        (HEAD + 'timezone = "Mexico"\n' + BFGS, "`timezone` should be a zone's name"),
        (HEAD + 'plugins = ["mine.py"]\n' + BFGS, "`plugins` names 'mine.py'"),
        ("format = 2\nnovelty = 1\n" + BFGS, "written for a newer optgrade"),
        (BFGS, "Write `format = 1`"),
        (HEAD + "allow = [", "left open"),
        (HEAD + 'allow = ["scipy.optimise"]\n' + BFGS, "allows nothing. Did you mean `scipy.optimize`?"),
        (HEAD + BFGS + 'allow = ["SciPy.optimise.line_search"]', "mean `scipy.optimize.line_search`?"),
        (HEAD + BFGS + 'allow = ["optimize"]', "mean `scipy.optimize`?"),
        (HEAD + BFGS + 'function = "mi_bfgs()"', "exercise 'bfgs': `function` should be a function's name"),
    ],
)
def test_a_fault_is_one_line_that_names_the_file_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError) as caught:
        load(tmp_path, text)
    assert str(caught.value).startswith(str(tmp_path / "assignment.toml"))
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_allow_takes_optimisers_and_libraries_that_were_never_forbidden(tmp_path):
    names = ["*", "scipy", "scipy.optimize.line_search", "cvxpy", "numpy", "numpy.linalg", "scipy.linalg"]
    names += ["scipy.io", "scipy.stats", "scipy.sparse", "sympy", "pandas", "sklearn.metrics", "autograd"]
    assert load(tmp_path, f"{HEAD}allow = {names}\n{BFGS}").settings.allow == names


def test_a_missing_assignment_says_how_to_make_one(tmp_path):
    with pytest.raises(InputError, match="optgrade init"):
        load_assignment(tmp_path)


def test_a_quoted_due_day_is_still_a_whole_day(tmp_path):
    assert load(tmp_path, HEAD + 'due = "2026-03-15"\n' + BFGS).settings.due == date(2026, 3, 15)


def test_plugins_are_found_by_their_imports_and_never_run(tmp_path):
    (tmp_path / "a.py").write_text("from grader.api import exercise\nraise SystemExit", encoding="utf-8-sig")
    (tmp_path / "b.py").write_text("from grader import (\n    api,\n)\n", encoding="utf-8")
    (tmp_path / "solution.py").write_bytes(b"# import grader.api \x81\nimport numpy\n")
    assignment = load(tmp_path, HEAD + BFGS)
    assert list(assignment.plugins) == ["a.py", "b.py"]
    assert assignment.plugins["a.py"] == "from grader.api import exercise\nraise SystemExit"
    assert pickle.loads(pickle.dumps(assignment)) == assignment
    assert list(load(tmp_path, HEAD + 'plugins = ["b.py"]\n' + BFGS).plugins) == ["b.py"]
    assert load(tmp_path, HEAD + "plugins = []\n" + BFGS).plugins == {}


def test_the_digest_follows_only_what_is_graded(tmp_path):
    digest = load(tmp_path, HEAD + BFGS).digest()
    later = HEAD + "due = 2026-03-15\n" + BFGS + "[late]\npercent_per_day = 5\n[service]\nattempts = 3\n"
    assert load(tmp_path, later).digest() == digest
    assert load(tmp_path, HEAD + BFGS + "points = 10").digest() == digest
    assert load(tmp_path, HEAD + BFGS + "cases = 3").digest() != digest
    (tmp_path / "mine.py").write_text("import grader.api\n", encoding="utf-8")
    assert load(tmp_path, HEAD + BFGS).digest() != digest


def test_the_seed_comes_from_the_environment_or_else_the_file(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTGRADE_SEED", "")
    assignment = load(tmp_path, HEAD + BFGS)
    with pytest.raises(InputError, match=r"secret\.seed: .*missing.*OPTGRADE_SEED"):
        assignment.seed()
    (tmp_path / "secret.seed").write_bytes(" abc\r\n".encode("utf-16"))
    assert assignment.seed() == "abc"
    monkeypatch.setenv("OPTGRADE_SEED", "xyz\n")
    assert assignment.seed() == "xyz"


def test_default_points_are_stored_as_stated_ones_are(tmp_path):
    """The two share an entry of the key's cache, so a handout would depend on which came first."""
    stated, default = (load(tmp_path, HEAD + BFGS + line).settings for line in ("points = 10", ""))
    assert repr(stated.exercise[0].points) == repr(default.exercise[0].points)
