"""The fifteen problems, each over fifty seeds."""

import functools
import inspect
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy

from exercises.syllabus import BY_HAND
from grader.api import OneOf
from grader.by_hand.drawing import graded, twin
from grader.by_hand.marking import mark_typed
from grader.by_hand.notation import latex
from grader.by_hand.rules import outcomes
from reports.formulas.finding import take_formulas
from reports.formulas.mathml import mathml_tree
from tests.by_hand import independent

every_problem = pytest.mark.parametrize("problem", BY_HAND, ids=lambda problem: problem.id)


@functools.cache
def _instances(place):
    return [graded(BY_HAND[place], f"seed {n}") for n in range(50)]


def instances(problem):
    return _instances([each.id for each in BY_HAND].index(problem.id))


def earns_full_marks(instance, answer):
    marks = mark_typed(instance, answer)
    return all(part.passed for part in marks.parts) and not (marks.diagnoses or marks.notes)


def as_handed_in(value):
    if isinstance(value, sympy.Matrix):
        return str(value)
    return value if isinstance(value, str) else np.array(value, dtype=float).tolist()


@every_problem
@pytest.mark.sampled(5)
def test_an_independent_computation_earns_full_marks(problem):
    work = getattr(independent, problem.id)
    for instance in instances(problem):
        answer = work(
            **{n: independent.plain(instance.numbers[n]) for n in inspect.signature(work).parameters}
        )
        assert earns_full_marks(instance, {n: as_handed_in(v) for n, v in answer.items()}), instance.numbers


@every_problem
def test_the_worked_solution_earns_full_marks_and_can_be_reached_on_paper(problem):
    for instance in instances(problem):
        for text in (instance.solution.en, instance.solution.es):
            scope = {}
            exec(re.search(r"```python\n(.*)```", text, re.DOTALL)[1], scope)
            assert earns_full_marks(instance, scope[problem.id]) and "@" not in text
        steps = instance.solution.en.partition("```")[0]
        assert max(map(int, re.findall(r"(?<![.\d])\d+", instance.statement.en))) < 100
        assert max(map(int, re.findall(r"(?<![.\d])\d+", steps))) < 1000
        assert not re.search(r"\d\.\d", steps) or problem.id == "hand_golden_section"
    assert len({instance.version for instance in instances(problem)}) >= 45


@every_problem
def test_three_decimals_are_enough_and_a_change_in_any_part_costs_that_part(problem):
    for instance in instances(problem)[:12]:
        numeric = {
            name: np.array(value, dtype=float)
            for name, value in instance.answers.items()
            if isinstance(np.ravel(np.array(value, dtype=object))[0], int | float | Fraction)
        }
        assert earns_full_marks(instance, instance.typed() | {n: v.round(3) for n, v in numeric.items()})
        for name, value in numeric.items():
            changed = value.copy()
            changed.flat[-1] += 7 if name == "subgradient" else 0.03 * max(1, abs(changed.flat[-1]))
            marks = mark_typed(instance, instance.typed() | {name: changed})
            assert [part.id for part in marks.parts if not part.passed] == [name]


@every_problem
def test_each_slip_is_named_and_the_work_that_follows_it_keeps_its_credit(problem):
    named = set()
    for instance in instances(problem):
        for place, part in enumerate(problem.parts):
            for slip in (slip for slip in part.slips if (part.name, slip.id) not in named):
                for wrong in list(outcomes(slip.rules, instance.values))[:1]:
                    values = instance.values | {part.name: wrong}
                    for later in problem.parts[place + 1 :]:
                        values[later.name] = next(outcomes(later.rules, values), values[later.name])
                    marks = mark_typed(
                        instance, {p.name: p.form.typed(values[p.name]) for p in problem.parts}
                    )
                    assert {row.id for row in marks.parts if not row.passed} <= {part.name}
                    assert marks.diagnoses or not slip.always
                    named |= {(part.name, found.id) for found in marks.diagnoses}
    assert {slip.id for part in problem.parts for slip in part.slips} <= {id for _, id in named}


@every_problem
def test_no_word_is_a_safe_guess(problem):
    for part in problem.parts:
        if isinstance(part.form, OneOf):
            words = [instance.answers[part.name] for instance in instances(problem)]
            assert {known[0] for known in part.form.words} == set(words)
            assert max(map(words.count, words)) <= 40


@every_problem
def test_no_twin_shares_its_numbers_with_anyone_s_homework(problem):
    twins = [twin(problem, number) for number in range(1, 21)]
    for group in problem.reserved:
        own, practised = (
            {latex([i.numbers[n] for n in group]) for i in s} for s in (instances(problem), twins)
        )
        assert own.isdisjoint(practised)


@every_problem
def test_both_languages_show_the_same_formulas_and_all_can_be_rendered(problem):
    for instance in instances(problem)[:3]:
        for text in (instance.statement, instance.solution):
            english, spanish = (take_formulas(words) for words in (text.en, text.es))
            assert "$" not in english[0] + spanish[0] and english[0] != spanish[0]
            assert all(mathml_tree(formula) is not None for formula in english[1])
            assert sorted(f.latex for f in english[1] if "=" in f.latex) == sorted(
                f.latex for f in spanish[1] if "=" in f.latex
            )


def test_a_seed_gives_the_numbers_that_it_gave_when_handouts_were_released():
    assert " ".join(instances(problem)[0].version for problem in BY_HAND) == (
        "10311d e1b325 a6ff16 9a40b7 d65c72 4864fa 3b5281 124832 9f3b21 8cd3b0 589b72 608238 d6a642 "
        "5b9168 8f725a"
    )
