"""Whether a student works with flat vectors, with columns or with `np.matrix`."""

import dataclasses
from collections.abc import Callable, Sequence

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.submission import Extract, Submission
from grader.problems.oracles import Layout
from grader.sandbox.protocol import CaseRun, Job

_SIGNS: dict[Layout, Callable[[Code], bool]] = {
    "column": idioms.uses_columns,
    "matrix": idioms.uses_matrix_class,
}


def other_layouts(flat_runs: Sequence[CaseRun], submission: Submission, extract: Extract) -> list[Layout]:
    """Those to try after flat vectors went wrong.

    `s @ y.T` is right for columns and a mistake for flat vectors, so code that runs on flat vectors is
    given another layout only if the student's own file uses it.
    """
    whole = submission.extract(extract.function, whole_file=True)
    whole_file = "\n".join(s.source for s in whole.program.main) if isinstance(whole, Extract) else ""
    raised = sum(run.failure is not None and run.failure.kind == "exception" for run in flat_runs)
    if 2 * raised > len(flat_runs) and idioms.unpacks_points(Code(extract.source)):
        return ["unpacked", *_SIGNS]
    return [name for name, sign in _SIGNS.items() if 2 * raised > len(flat_runs) or sign(Code(whole_file))]


def with_layout(job: Job, layout: Layout, extract: Extract) -> Job:
    assert job.binding
    flat = tuple(name for name in job.binding.arguments if idioms.makes_column_of(Code(extract.source), name))
    return dataclasses.replace(job, binding=dataclasses.replace(job.binding, layout=layout, kept_flat=flat))
