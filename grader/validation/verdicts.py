"""Tries one question of an assignment on all that is known of its right and wrong answers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from grader.analysis.scopes import imports_of
from grader.analysis.submission import source_for
from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.catalogue import catalogue, declarations, origin_of, question_for
from grader.authoring.class_sources import SOLUTION_PACKAGES, without_stars
from grader.authoring.customise import customise
from grader.authoring.exercise import Exercise
from grader.authoring.faults import blaming, require_whole_checks
from grader.authoring.origins import Origin, listed
from grader.authoring.question import Question, Sample
from grader.course.sheets.overrides import rubric_faults
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.grading import validating
from grader.handout.solution_leaks import require_no_solution
from grader.key.cache import Recipe
from grader.key.in_process import runner_for
from grader.key.model import ExerciseKey, Key
from grader.key.reference_code import ReferenceCode
from grader.kinds.written import rubrics_of
from grader.text import tr
from grader.validation.plugin_exercises import Examination


@dataclass
class Verdict:
    exercise: str
    tried: str
    problems: list[str] = field(default_factory=list)
    """Ways in which it would not be graded as intended."""
    warnings: list[str] = field(default_factory=list)
    """Weaknesses that its author may accept."""
    notes: list[str] = field(default_factory=list)


def verdict_on(part: Recipe) -> Verdict:
    """For the recipe of one question. An error in a plug-in is an `InputError` that names its line."""
    whole, [settings] = part.pack().unpack(), part.settings.exercise
    question, origin = question_for(settings, catalogue(part.plugins)), origin_of(settings, part.plugins)
    with blaming(origin, question):
        if isinstance(question, Exercise):
            assert isinstance(settings, ExerciseSettings)
            verdict = _of_an_exercise(question, settings, whole, origin)
        else:
            verdict = _of_samples(question, part, whole)
        if origin:
            try:
                require_no_solution(whole, part.plugins)
            except InputError as why:
                refusal = tr(f"`release` would refuse it: {why}", f"`release` lo rechazaría: {why}")
                verdict.warnings.append(f"{origin.of_part()}: {refusal}")
    return verdict


def files_not_loaded(assignment: Assignment) -> Iterator[str]:
    """Python files beside the assignment that seem to declare an exercise, and are not taken for plug-ins."""
    for file in sorted(assignment.folder.glob("*.py")):
        is_passed_over = (
            file.name not in assignment.plugins and "plugins" not in assignment.settings.model_fields_set
        )
        if is_passed_over and file.is_file() and b"Exercise(" in read_bytes(file):
            yield tr(
                f"{file.name} is not loaded, since it does not say `from grader.api import Exercise`.",
                f"{file.name} no se carga, porque no dice `from grader.api import Exercise`.",
            )


def stray_declarations(recipe: Recipe) -> list[str]:
    """A plug-in of which nothing is set, or a question that another with its id replaces."""
    return list(_strays(recipe))


def _strays(recipe: Recipe) -> Iterator[str]:
    declared = list(declarations(recipe.plugins))
    used = {origin.file for one in recipe.settings.exercise if (origin := origin_of(one, recipe.plugins))}
    for file in sorted(recipe.plugins.keys() - used):
        if ids := listed(question.id for question, origin in declared if origin.file == file):
            yield tr(
                f"{file} declares {ids}, but no `[[exercise]]` sets anything of it.",
                f"{file} declara {ids}, pero ningún `[[exercise]]` usa nada de él.",
            )
        else:
            yield tr(
                f"{file} declares no question. Write `exercise = Exercise(...)`, with no indentation.",
                f"{file} no declara ninguna pregunta. Escribe `exercise = Exercise(...)`, sin sangría.",
            )
    found = list({id(question): (question, origin) for question, origin in declared}.values())
    left = Counter(question.id for question, _ in found)
    for question, origin in found:
        left[question.id] -= 1
        if left[question.id]:
            yield tr(
                "{place}: a later question is also called `{id}`, and replaces this one. Give each an `id`.",
                "{place}: otra pregunta posterior se llama también `{id}` y la sustituye. Dale otro `id`.",
                place=origin.of_part(),
                id=question.id,
            )


def _of_samples(question: Question, part: Recipe, whole: Key) -> Verdict:
    [key] = whole.exercises
    if not (samples := list(question.samples(key))):
        return Verdict(
            key.id,
            tr(
                "its key builds; it has no solutions to try",
                "su clave se genera; no tiene soluciones que probar",
            ),
        )
    right = sum(sample.status == "passed" for sample in samples)
    others = len(samples) - right
    tried = tr(f"right answers: {right}; others: {others}", f"respuestas correctas: {right}; otras: {others}")
    problems = list(validating.misgraded(samples, whole))
    if (rubric := rubrics_of(part.settings).get(key.id)) is not None:
        tried = tr(
            f"answer cells: {len(samples)}; items of the rubric: {len(rubric)}",
            f"celdas de respuesta: {len(samples)}; criterios de la rúbrica: {len(rubric)}",
        )
        problems += rubric_faults(rubric, key.points)
    return Verdict(key.id, tried, problems)


def _of_an_exercise(
    exercise: Exercise, settings: ExerciseSettings, whole: Key, origin: Origin | None
) -> Verdict:
    [key] = whole.exercises
    assert isinstance(key, ExerciseKey)
    require_whole_checks(exercise.checks)
    trials = list(validating.validate(exercise, settings, key))
    verdict = Verdict(key.id, _counts(key, trials))
    for trial in (trial for trial in trials if trial.problem):
        place = (
            f"{origin.of_text(trial.name, 'mistakes' if trial.is_mistake else 'checks')}: " if origin else ""
        )
        verdict.problems += {place + trial.problem} - {*verdict.problems}
    if origin:
        found = Examination(customise(exercise, settings), key, runner_for(exercise, settings), origin)
        found.examine()
        verdict.problems[:0] = found.problems
        verdict.warnings += found.warnings
        verdict.warnings += () if verdict.problems else _handed_in(exercise, key, whole)
        verdict.tried += tr(f"; small edits: {found.edits}", f"; cambios pequeños: {found.edits}") * bool(
            found.edits
        )
        verdict.notes += _defaults(exercise)
    return verdict


def _counts(key: ExerciseKey, trials: Sequence[validating.Trial]) -> str:
    return tr(
        "cases: {public} public, {hidden} hidden; right solutions: {right}; known mistakes: {mistakes}",
        "casos públicos: {public}; ocultos: {hidden}; soluciones correctas: {right}; "
        "errores conocidos: {mistakes}",
        public=key.public_cases,
        hidden=len(key.cases) - key.public_cases,
        right=sum(not trial.is_mistake for trial in trials),
        mistakes=len({trial.name for trial in trials if trial.is_mistake}),
    )


def _defaults(exercise: Exercise) -> Iterator[str]:
    """What was worked out for it, so that its author can see a wrong guess."""
    if "checks" in exercise.defaults:
        yield tr(
            "It returns {shape}. Its checks are {checks}.",
            "Devuelve {shape}. Sus comprobaciones son {checks}.",
            shape=exercise.returns.describe(),
            checks=listed(check.id for check in exercise.checks),
        )
    if usual := exercise.defaults.get("usual"):
        yield tr(
            "Usual values are drawn for {names}.",
            "Se sortean valores habituales para {names}.",
            names=listed(usual),
        )


def _handed_in(exercise: Exercise, key: ExerciseKey, whole: Key) -> list[str]:
    """Grades the reference as a student's file, which tries the cases in the sandbox and under its limits."""
    code, call = ReferenceCode(exercise.reference), key.call
    name = getattr(exercise.reference, "__name__", "")
    if (
        not (code.source and name.isidentifier() and call.function.isidentifier())
        or call.arguments
        or call.fixed
    ):
        return []
    with suppress(InputError):
        text = source_for(without_stars(code.source), name)
        if not {module.partition(".")[0] for module in imports_of(text)} & {"grader", *SOLUTION_PACKAGES}:
            title = tr("the reference, handed in as a student's,", "la referencia, entregada como trabajo,")
            sample = Sample(title, text + f"{call.function} = {name}\n" * (call.function != name))
            place = Origin(code.file, code.source).at(code.first_line)
            return [
                f"{place}: {why}" for why in validating.misgraded([sample], replace(whole, locates=False))
            ]
    return []
