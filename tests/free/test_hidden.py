"""Nothing that a student's code says while it holds the hidden cases reaches a result."""

from tests.free.course import grade, ids, key_of

# A global that only an experiment builds is built when the function first reads it.
ON_DEMAND = """
def experiment():
    for _ in range(10**6):
        raise ValueError(f"MARK {np.last_start}")

table = experiment()

def newton(f, grad, hess, x0, tol, max_iter):
    np.last_start = x0.tolist()
    if START:
        print(table[0])
        return table
    return [x0]
"""


def _graded(sandbox, condition):
    return grade(sandbox, key_of("newton", signature="prescribed"), ON_DEMAND.replace("START", condition))


def test_a_statement_that_fails_on_a_public_case_is_noted(sandbox):
    result = _graded(sandbox, "True")
    assert "statement_skipped" in ids(result.notes) and "MARK" in result.notes[-1].message


def test_a_statement_that_fails_only_on_a_hidden_case_is_not_quoted(sandbox):
    [key] = key_of("newton", signature="prescribed").exercises
    public = [expected.case["x0"].tolist() for expected in key.cases[: key.public_cases]]
    result = _graded(sandbox, f"x0.tolist() not in {public}")
    assert "MARK" not in result.model_dump_json(exclude={"source", "location"})
    assert any(case.hidden and "error" in case.summary for case in result.cases)
