"""Whether a student works with flat vectors, with columns or with `np.matrix`."""

import dataclasses
import re
from collections.abc import Sequence

from grader.analysis.submission import Extract, Submission
from grader.problems.oracles import Layout
from grader.sandbox.protocol import CaseRun, Job

_SIGNS: dict[Layout, re.Pattern[str]] = {
    "column": re.compile(
        r"(reshape|zeros|ones|rand|randn)\(\s*\(?[^,\n]+,\s*1\s*\)|\[\s*\[[^\[\],]+\]\s*,\s*\[|\]\s*\]\s*\)\.T"
    ),
    "matrix": re.compile(r"\.(as)?mat(rix)?\(|\bmatrix\("),
}
_UNPACKS = re.compile(r"\(\s*\*\s*[\w(]")
_AS_A_ROW = r"((as)?mat(rix)?|atleast_2d)\(\s*{0}\s*\)|array\(\s*\[\s*{0}\s*\]\s*\)"
_STOOD_UP = rf"({_AS_A_ROW})\.(T\b|transpose)|transpose\(\s*(\w+\.)?({_AS_A_ROW})"
"""As in `np.matrix(b).T`, which would lay a column on its side."""


def other_layouts(flat_runs: Sequence[CaseRun], submission: Submission, extract: Extract) -> list[Layout]:
    """Those to try after flat vectors went wrong.

    `s @ y.T` is right for columns and a mistake for flat vectors, so code that runs on flat vectors is
    given another layout only if the student's own file uses it.
    """
    whole = submission.extract(extract.function, whole_file=True)
    whole_file = "\n".join(s.source for s in whole.program.main) if isinstance(whole, Extract) else ""
    raised = sum(run.failure is not None and run.failure.kind == "exception" for run in flat_runs)
    if 2 * raised > len(flat_runs) and _UNPACKS.search(extract.source):
        return ["unpacked", *_SIGNS]
    return [name for name, sign in _SIGNS.items() if 2 * raised > len(flat_runs) or sign.search(whole_file)]


def with_layout(job: Job, layout: Layout, extract: Extract) -> Job:
    assert job.binding
    flat = tuple(name for name in job.binding.arguments if re.search(_STOOD_UP.format(name), extract.source))
    return dataclasses.replace(job, binding=dataclasses.replace(job.binding, layout=layout, kept_flat=flat))
