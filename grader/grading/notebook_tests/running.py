"""Runs a script in the sandbox. A statement that ends the process is dropped, and the rest run again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from grader.errors import SandboxError
from grader.grading.notebook_tests.script import Item, Script
from grader.problems.case import Case
from grader.sandbox.protocol import CaseRun, Failure, Job, Limits, Program, Scope, Step
from grader.sandbox.runner import Sandbox
from grader.text import tr

_BRIEF_SECONDS = 0.3
"""For a statement that no test seems to need, such as an experiment."""
_GRACE_SECONDS = 1.0
"""For what is left of a question that has already run out of time."""
_MOST_PATIENT_WAITS = 2
_MOST_RUNS = 40
_SCOPES: dict[str, Scope] = {"cell": "shared", "doctest": "copy", "function": "apart"}
_NO_CASE = Case({})


@dataclass(frozen=True)
class Run:
    """What each of a script's statements did."""

    script: Script
    steps: list[CaseRun]
    missing_packages: tuple[str, ...]
    was_hurried: bool
    """Statements that no test seemed to need were left out."""

    def said(self, place: int, what: str, kind: type) -> object:
        """A part of a step's answer, if it is there and of that type."""
        answer = self.steps[place].value
        return answer[what] if isinstance(answer, dict) and type(answer.get(what)) is kind else None

    def met_a_stand_in(self, places: list[int]) -> bool:
        return any(self.said(place, "met_a_stand_in", bool) for place in places)


@dataclass
class Runner:
    """Runs the scripts of one submission, and remembers between them which statements end the process."""

    sandbox: Sandbox
    timeouts: Mapping[str, float]
    """CPU seconds for one statement, by the question that needs it."""
    memory_mb: int
    _fatal: dict[object, Failure] = field(default_factory=dict)
    _slow: dict[object, Failure] = field(default_factory=dict)
    _out_of_time: set[tuple[str, bool]] = field(default_factory=set)
    _really_plots: bool = False

    def run(self, script: Script, program: Program, *, patiently: bool = False) -> Run:
        run = self._to_the_end(script, program, patiently)
        if not self._really_plots and run.met_a_stand_in(list(range(len(run.steps)))):
            self._really_plots = True
            return self._to_the_end(script, program, patiently)
        return run

    def _to_the_end(self, script: Script, program: Program, patiently: bool) -> Run:
        items, waits = script.items, _MOST_PATIENT_WAITS if patiently else 0
        owners = {place: name for name, places in reversed(script.needs.items()) for place in places}
        owners |= {place: name for name in script.needs for place in script.places(name)}
        left_out = {} if patiently else self._slow
        unconfirmed: set[object] = set()
        for _ in range(_MOST_RUNS if items else 0):
            dropped = {**left_out, **self._fatal}
            first_slow = next((n for n, item in enumerate(items) if item.identity in left_out), len(items))
            hurried = {n for n in range(first_slow, len(items)) if n not in owners and not waits}
            steps = [
                replace(
                    _step(script, place, self._seconds(item, owners.get(place), is_patient=waits > 0)),
                    is_dropped=item.identity in dropped or place in hurried,
                )
                for place, item in enumerate(items)
            ]
            seen = self.sandbox.run(self._job(program, steps))
            if not seen.runs:
                raise SandboxError(
                    tr("the notebook could not be started.", "no se pudo iniciar el cuaderno.")
                )
            place, failure = len(seen.runs) - 1, seen.runs[-1].failure
            if not failure or (place == len(items) - 1 and failure.kind == "exception"):
                runs = [
                    CaseRun(failure=dropped[item.identity])
                    if item.identity in dropped and _was_reached(run)
                    else run
                    for item, run in zip(items, seen.runs, strict=True)
                ]
                return Run(script, runs, seen.missing_packages, bool(hurried))
            item = items[place]
            if place not in owners:
                left_out[item.identity], waits = failure, max(waits - 1, 0)
            elif failure.kind == "timeout" and not self._out_of_time and item.identity not in unconfirmed:
                # It may be the machine's, until one has recurred.
                unconfirmed.add(item.identity)
            else:
                self._fatal[item.identity] = failure
                self._out_of_time |= {(owners[place], bool(item.question))} if failure.is_endless else set()
        if items:
            raise SandboxError(
                tr(
                    "the notebook ended its process too many times.",
                    "el cuaderno terminó su proceso demasiadas veces.",
                )
            )
        return Run(script, [], (), False)

    def _seconds(self, item: Item, owner: str | None, *, is_patient: bool) -> float:
        if owner is None:
            return max(self.timeouts.values()) if is_patient else _BRIEF_SECONDS
        limit = self.timeouts[owner]
        return min(limit, _GRACE_SECONDS) if (owner, bool(item.question)) in self._out_of_time else limit

    def _job(self, program: Program, steps: list[Step]) -> Job:
        limits = Limits(sum(step.cpu_seconds for step in steps) + _GRACE_SECONDS, self.memory_mb)
        cases = [_NO_CASE] * len(steps)
        return Job(
            program, "", (), cases, allow=("*",), limits=limits, steps=steps, really_plots=self._really_plots
        )


def _was_reached(run: CaseRun) -> bool:
    return isinstance(run.value, dict) and run.value.get("was_reached") is True


def _step(script: Script, place: int, seconds: float) -> Step:
    item, notebook = script.items[place], script.notebook
    before = script.items[place - 1] if place else None
    if item.question and item.test:
        starts_cell = not before or before.question is not item.question
        test = notebook.questions.index(item.question) * 10_000 + item.number
        step = Step(place, seconds, test, _SCOPES[item.test.style], item.shows)
    else:
        starts_cell, step = not before or before.top.cell is not item.top.cell, Step(place, seconds)
    return (
        replace(step, starts_cell=True, seed=notebook.seed, seed_variable=notebook.seed_variable)
        if starts_cell
        else step
    )
