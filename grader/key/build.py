"""Builds the answer key from an assignment's settings and a seed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings, QuestionSettings
from grader.authoring.catalogue import catalogue, exercises_in, origin_of, question_for
from grader.authoring.class_sources import declare_installed_classes
from grader.authoring.customise import customise
from grader.authoring.deal import Deal
from grader.authoring.exercise import Exercise
from grader.authoring.faults import blaming
from grader.authoring.lexicon import Lexicon
from grader.errors import AuthorError, InputError
from grader.key.contours import trace_contours
from grader.key.handout_texts import template_of, with_rules
from grader.key.in_process import runner_for
from grader.key.mistakes import rivals
from grader.key.model import Call, ExerciseKey, Key, ShownProblem
from grader.key.own_problems import problem_name, solve_problems, with_problems
from grader.key.sampling import CaseSampler
from grader.key.workings import workings_of
from grader.problems.case import HIDDEN
from grader.problems.serialisation import encode, parts_of
from grader.text import tr

PRACTICE_SEED = "practice"
"""A self-check adds cases drawn like the hidden ones from this seed, so that passing it means something."""

_SPARE_CALLS, _CALLS_OVER_REFERENCE = 10_000, 50


def build_key(
    settings: AssignmentSettings,
    seed: str | None,
    plugins: Mapping[str, str] | None = None,
    origin: str = "",
    deal: Deal | None = None,
) -> Key:
    """The key of an assignment; without a seed, of its public cases. `origin` names it in errors."""
    questions = catalogue(plugins)
    exercises = exercises_in(questions)
    keys, deal = [], None if seed is None else deal or Deal.of(seed)
    for chosen in settings.exercise:
        prefix = f"{origin}: " if origin else ""
        if chosen.id in questions or not isinstance(chosen, ExerciseSettings) or chosen.like:
            prefix += tr(f"exercise {chosen.id!r}: ", f"ejercicio {chosen.id!r}: ")
        try:
            question = question_for(chosen, questions)
            chosen = chosen.model_copy(update={"allow": [*settings.allow, *chosen.allow]})
            with blaming(declared := origin_of(chosen, plugins or {}), question):
                keys.append(key := question.build_key(_KeyBuilder(chosen, seed, deal, exercises)))
                if not isinstance(key, ExerciseKey):
                    declare_installed_classes(parts_of(key))
                if declared:
                    encode(key)
        except InputError as error:
            raise InputError(f"{prefix}{error}") from None
    return Key(
        title=settings.title,
        language=settings.language,
        exercises=tuple(keys),
        lexicon=Lexicon.of(exercise.completed_method for exercise in exercises),
        public_only=seed is None,
        whole_file=settings.run == "whole-file",
        memory_mb=settings.memory_mb,
        credit=settings.credit.model_dump() if settings.credit else None,
        locates=settings.locate,
        shows_corrections=settings.show_corrections,
        plugins={} if seed is None else dict(plugins or {}),
    )


@dataclass(frozen=True)
class _KeyBuilder:
    settings: QuestionSettings
    seed: str | None
    deal: Deal | None
    others: Sequence[Exercise]

    def exercise_key(self, exercise: Exercise) -> ExerciseKey:
        assert isinstance(self.settings, ExerciseSettings)
        return build_exercise_key(exercise, self.settings, self.seed, self.others)


def build_exercise_key(
    exercise: Exercise, settings: ExerciseSettings, seed: str | None, others: Iterable[Exercise] = ()
) -> ExerciseKey:
    """Draws an exercise's cases and solves them. `others` are those that a student may hand in instead."""
    exercise = customise(exercise, settings)
    method, symptoms = exercise.completed_method, [mistake.symptom for mistake in exercise.mistakes]
    declare_installed_classes([*exercise.checks, *symptoms, method.step_rule, method.answer_rule])
    problems = solve_problems(exercise, settings)
    sampler = CaseSampler(exercise, runner_for(exercise, settings))
    try:
        sampler.add_public()
        built_in = len(sampler.cases)
        sampler.add_solved(problem.expected for problem in problems)
        fixed = len(sampler.cases)
        sampler.add_drawn(
            PRACTICE_SEED if seed is None else f"secret/{seed}", None if seed is None else settings.cases
        )
    except (ArithmeticError, LookupError, TypeError, ValueError, AttributeError, NameError) as error:
        why = f"{type(error).__name__}: {error}"
        message = tr(f"its cases cannot be built ({why}).", f"no se pueden construir sus casos ({why}).")
        raise AuthorError(message, "hidden") from error
    if len(sampler.cases) == fixed and (exercise.hidden or not fixed):
        why = "; ".join(list(dict.fromkeys(sampler.unfit))[:3])
        message = tr(f"no case is fit to grade with: {why}.", f"ningún caso sirve para calificar: {why}.")
        raise AuthorError(message, "hidden")
    cases = sampler.cases
    if seed is not None:
        cases[fixed:] = [replace(e, case=e.case.knowing(**{HIDDEN: True})) for e in cases[fixed:]]
    declare_installed_classes(parts_of([expected.case for expected in cases]))
    most_calls = max(sum(expected.calls.values()) for expected in cases)
    call = Call(
        function=settings.function or settings.id,
        parameters=exercise.parameters,
        free=settings.signature == "free",
        arguments=settings.arguments,
        fixed=settings.fixed,
        allow=(*exercise.allow, *settings.allow),
        timeout=settings.timeout or exercise.timeout,
        call_limit=None if exercise.open_ended else _SPARE_CALLS + _CALLS_OVER_REFERENCE * most_calls,
        refused=tuple(settings.refuse),
    )
    return ExerciseKey(
        id=settings.id,
        title=exercise.title,
        statement=with_rules(with_problems(exercise.statement, problems), call),
        points=settings.points,
        answer_name=call.function.partition(".")[0],
        template=template_of(call),
        call=call,
        method=method,
        checks=tuple(exercise.checks),
        cases=tuple(cases),
        public_cases=len(cases) if seed is None else fixed,
        variants=tuple(variant.id for variant in exercise.variants),
        mistakes=(*sampler.known_mistakes(), *rivals(exercise, others, cases)),
        resemblance=exercise.resemblance,
        optional=(*exercise.optional, *["f"] * (not any("f" in expected.calls for expected in cases))),
        hint=exercise.hint,
        contours=trace_contours(cases[:built_in]),
        like=settings.like,
        problems=tuple(
            ShownProblem(
                case=index,
                name=problem_name(index - built_in + 1),
                latex=problem.latex,
                arguments=problem.arguments,
                contours=trace_contours([problem.expected], index),
            )
            for index, problem in enumerate(problems, built_in)
        ),
        workings=workings_of(
            exercise.reference,
            [e.case for e in cases[:fixed]],
            with_formulas=seed is not None,
            variants=[variant.solver for variant in exercise.variants],
        ),
    )
