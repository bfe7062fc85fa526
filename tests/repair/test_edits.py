"""The generator of small edits, apart from any sandbox."""

import ast
import random

import pytest

from grader.analysis.submission import load
from grader.edits.generator import Edits
from grader.edits.listing import Listing
from grader.grading.repair.schema import Schema
from grader.sandbox.places import numbered_statements
from grader.submissions.uploads import upload_from_bytes
from tests.repair.work import HEAVY_BALL

AWKWARD = '''\
import numpy as np

class Método:
    @staticmethod
    def norma(v): return (v @ v) ** .5

def solver(f, x, *more, año=2):
    """Ünïcode before a change."""
    texto = f"{x!r:>{año}}"; y = -x[1:, ::2].T if año else (lambda z, k=1: -z ** -k)(x)
    while not (Método.norma(x) < 1e-3 or  # a comment, with a - in it
               len(more) in (1, 2)):
        try:
            x, *rest = [abs(t) for t in x if t is not None]
        except (ValueError, TypeError) as error:
            continue
        else:
            yield x, texto
        if año > 3: break
        elif año: año -= 1
    return max(
        x, y,
    )
'''


def listing_of(source, function):
    return Listing(load(upload_from_bytes("ana", "work.py", source.encode())).extract(function).program)


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_every_edit_compiles_and_changes_nothing_else():
    listing = listing_of(AWKWARD, "solver")
    edits = Edits(listing)
    every = edits.usual() + edits.rare()
    for snippet in numbered_statements(Schema(listing, every).program):
        compile(snippet.source, "schema", "exec")
    unedited = listing.edited(every[0]._replace(changes=())).source
    assert ast.dump(ast.parse(unedited)) == ast.dump(ast.parse(listing.source))
    for edit in random.Random(0).sample(every, 60):
        assert listing.edited(edit).source != unedited


def test_an_operand_keeps_its_meaning_where_it_is_put():
    listing = listing_of("def f(a, b, c):\n    return a / (b + c) - a ** -b\n", "f")
    texts = {ast.unparse(ast.parse(line)) for e in Edits(listing).usual() for line in e.changes[0].lines}
    assert {"return (b + c) / a - a ** (-b)", "return a / (b + c) - (-b) ** a"} <= texts


def test_lines_keep_their_origin_through_an_edit():
    listing = listing_of(HEAVY_BALL, "heavy_ball")
    dropped = next(e for e in Edits(listing).usual() if e.kind == "extra_line" and e.at[0].line == 11)
    after = listing.edited(dropped)
    assert [site.origin for site in after.sites] == [site.origin for site in listing.sites]


def test_a_test_for_an_exact_zero_is_given_a_tolerance():
    listing = listing_of("import numpy as np\ndef f(r, k):\n while k and np.any(r != 0): r = r / 2\n", "f")
    edits = Edits(listing, {(site.number, "r"): "vector" for site in listing.sites}).usual()
    assert [e.changes[0].lines for e in edits if e.kind == "tolerance"] == [
        ("k and np.linalg.norm(r) > 1e-10",)
    ]
