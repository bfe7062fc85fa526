"""`validate` warns of wrong work that would pass, and of no work that is right."""

from tests.authoring.plugin_files import complaints, place_of
from tests.cli.conftest import optgrade  # noqa: F401
from tests.handout.students import assignment

PLUGIN = """\
import numpy as np
from grader.api import *

def shorten(p, limit, enabled=True):
    size = np.linalg.norm(p)
    if limit < 0:
        raise ValueError("the limit is a length")
    if enabled and size > limit:
        return limit * p / size
    return p

def walk(grad, x0, step, limit, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        try:
            p = shorten(-min(step, 0.3) * grad(xs[-1]), limit)
        except ZeroDivisionError:
            break
        match len(p):
            case 1:
                p = 2 * p
        xs.append(xs[-1] + p)
    return xs

def draw(rng):
    return draw_quadratic(rng).given(step=rng.uniform(0.02, 0.1), limit=LIMIT, max_iter=whole(rng, 5, 30))

exercise = Exercise(reference=walk, statement="S", hidden=[draw] * 6, checks=[Iterates(), Count()])
"""
NARROW = PLUGIN.replace("LIMIT", "12.0")


def test_branches_that_no_case_takes_and_edits_that_pass():
    def on(text):
        place = place_of(text, NARROW)
        return [one.removeprefix(place) for one in said if one.startswith(place)]

    said = complaints(NARROW, "walk")
    assert on("size > limit")[0] == "no case makes `size > limit` true."
    assert "still earns full marks" in on("size > limit")[1]
    assert on("min(step")[0] == "in no case is `min(step, 0.3)` equal to `0.3`."
    assert on("except") == ["no case reaches `except ZeroDivisionError`."]
    assert on("case 1") == ["no case reaches `case 1`."]
    assert on("def walk") == ["a solver that ignores `limit`, and uses 12, still earns full marks."]
    assert on("limit < 0") == on("xs.append") == []


def test_a_warning_fails_only_a_strict_run(tmp_path, optgrade):  # noqa: F811
    wide = PLUGIN.replace("LIMIT", "between(rng, 0.02, 0.1)").replace("min(step, 0.3)", "step")
    wide = wide.replace("match len(p)", "match 0")
    (assignment(tmp_path / "hw", "walk") / "mine.py").write_text(wide)
    (tmp_path / "hw" / "secret.seed").write_text("a secret")
    plain, strict = optgrade("validate", "hw"), optgrade("validate", "hw", "--strict", "--language", "es")
    assert (plain.status, strict.status) == (0, 1)
    assert [line.strip() for line in plain.out.split("\n") if "? " in line] == [
        f"? {place_of('except', wide)}no case reaches `except ZeroDivisionError`."
    ]
    assert "mine.py, línea 17: ningún caso llega" in strict.out


def test_a_gradient_may_leave_out_a_kink_but_nothing_else(tmp_path, optgrade):  # noqa: F811
    source = """\
from dataclasses import dataclass
import numpy as np
from grader.api import *

@dataclass(frozen=True)
class Composite(Objective):
    size = 2
    def value(self, x): return x @ x + np.abs(x).sum()
    def gradient(self, x): return 2 * x

exercise = Exercise(
    id="slope", reference=lambda grad, x0: grad(x0), statement="S", problems=lambda _: Composite()
)
"""
    (assignment(tmp_path / "hw", "slope") / "mine.py").write_text(source)
    (tmp_path / "hw" / "secret.seed").write_text("a secret")
    ran = optgrade("validate", "hw")
    assert ran.status == 0 and "? mine.py, line 9: `Composite.gradient` is not the derivative" in ran.out

    (tmp_path / "hw" / "mine.py").write_text(source.replace("np.abs(x).sum()", "x.sum()"))
    ran = optgrade("release", "hw", "--out", "handout")
    assert ran.status == 0 and "mine.py, line 9: `Composite.gradient` is not the derivative" in ran.err
