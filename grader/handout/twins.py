"""The handout's twins of each by-hand problem.

They are drawn beforehand and travel as text. Code that drew them on the student's machine would also work
out the student's own problem.
"""

import gzip
import json
from collections.abc import Mapping

from grader.by_hand.drawing import twin
from grader.by_hand.problem import HandProblem
from grader.handout.self_check.twins import file_of
from grader.key.store import remembered
from grader.text import Language

TWINS = 200


def twin_files(
    problems: Mapping[str, HandProblem], plugins: Mapping[str, str], language: Language
) -> dict[str, bytes]:
    """By their place in the handout's runtime."""

    def stored(problem: HandProblem) -> bytes:
        subject = [problem.id, problem.statement, problem.solution, dict(plugins), language]
        return remembered(f"twins {subject}", lambda: _drawn(problem, language))

    return {file_of(id): stored(problem) for id, problem in problems.items()}


def _drawn(problem: HandProblem, language: Language) -> bytes:
    twins = (twin(problem, number) for number in range(1, TWINS + 1))
    texts = [(each.statement.into(language), each.solution.into(language)) for each in twins]
    return gzip.compress(json.dumps(texts).encode(), mtime=0)
