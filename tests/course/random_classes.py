"""Random classes with namesakes, overlapping ids, teams, extensions and earlier grades, and their truth."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

from tests.course.samples import sheet

GIVEN, SURNAMES = ("Ana", "José", "Eva", "Luis"), ("Núñez", "Paz", "Rey", "Sol", "Mar")


@dataclass
class Pupil:
    id: int
    name: str
    lms_id: int = 0
    """Some other pupil's `id`, as a rule."""
    lms_name: str = ""
    has_signs: bool = True
    """The LMS shows their address or their SIS id."""
    team: str = ""
    work: int | None = None
    """The score of what they hand in."""
    days_late: int = 0
    extension: int = 0
    override: int | None = None
    earlier: str = ""
    """What a person has entered in the LMS."""

    @property
    def email(self):
        return f"s{self.id}@example.edu"


def random_names(rng, size):
    return [f"{rng.choice(GIVEN)} {rng.choice(SURNAMES)}" for _ in range(size)]


def random_class(seed, names=None):
    rng = random.Random(seed)
    pupils = [Pupil(number, name) for number, name in enumerate(names or random_names(rng, 8), 1)]
    for pupil, lms_id in zip(pupils, rng.sample(range(1, len(pupils) + 1), len(pupils)), strict=True):
        pupil.lms_id, pupil.lms_name = lms_id, pupil.name + rng.choice(["", "", "", " Ortiz"])
        pupil.has_signs = rng.random() < 0.8
        pupil.work, pupil.days_late = rng.choice([20, 20, 10, 10, None]), rng.choice([0, 0, 2])
        pupil.extension = rng.choice([0, 0, 1, 3, 9999])
        pupil.override = rng.choice([None, None, None, pupil.id + 0.5])
        pupil.earlier = rng.choice(["", "", "", "", "7.25"])
    shuffled = rng.sample(pupils, len(pupils))
    for team, members in (("Team A", shuffled[:2]), ("Team B", shuffled[2:5]))[: rng.choice([0, 1, 2])]:
        for pupil in members:
            pupil.team, pupil.days_late = team, members[0].days_late
            pupil.work = (pupil.work or 10) if pupil is members[0] else None
    return pupils


def team_work(pupil, pupils):
    return next(
        (p.work for p in pupils if p.work and (p is pupil or (p.team and p.team == pupil.team))), None
    )


def true_grade(pupil, pupils):
    """None while they still have time."""
    work = team_work(pupil, pupils)
    if pupil.override is not None:
        return pupil.override
    if work is None:
        return None if pupil.extension == 9999 else 0
    return work * (1 - 0.1 * max(0, pupil.days_late - pupil.extension))


def sheets(pupils, due):
    """Those beside the assignment, which name people in several ways."""

    def called(pupil):
        return pupil.email if pupil.id % 2 else pupil.id

    extended = (
        (called(p), date(2999, 1, 1) if p.extension == 9999 else p.extension) for p in pupils if p.extension
    )
    times = (due + timedelta(days=p.days_late) if p.work else "" for p in pupils)
    return {
        "roster": sheet(
            "id,name,email,submitted_at",
            *((p.id, p.name, p.email, t) for p, t in zip(pupils, times, strict=True)),
        ),
        "teams": sheet("student,team", *((called(p), p.team) for p in pupils)),
        "extensions": sheet("student,extension", *extended),
        "overrides": sheet("student,score", *((called(p), p.override) for p in pupils if p.override)),
    }


def lms_sheet(lms, pupils):
    rows = sorted(pupils, key=lambda pupil: pupil.lms_id)
    if lms == "moodle":
        return sheet(
            "Identifier,Full name,Email address,Grade,Maximum Grade",
            *(
                (f"Participant {p.lms_id}", p.lms_name, p.email * p.has_signs, p.earlier, "100.00")
                for p in rows
            ),
        )
    return sheet(
        "Student,ID,SIS User ID,SIS Login ID,Section,Tarea (7)",
        ("Points Possible", "", "", "", "", "100.00"),
        *((surname_first(p), p.lms_id, p.id if p.has_signs else "", "", "A", p.earlier) for p in rows),
    )


def surname_first(pupil):
    given, _, surnames = pupil.lms_name.partition(" ")
    return f"{surnames}, {given}"


def check_export(lms, pupils, grades, said):
    """Each row has its own person's grade, or is as it was with a reason. Gives those that lack a grade."""
    warnings = [line for line in said.splitlines() if line.startswith("Warning")]
    unplaced = []
    for pupil in pupils:
        cell, truth = grades[str(pupil.lms_id)], true_grade(pupil, pupils)
        row = f"({'Participant' if lms == 'moodle' else 'Canvas'} {pupil.lms_id})"
        if cell == pupil.earlier:
            assert any(row in warning for warning in warnings), (pupil, said)
            unplaced += [pupil] * (not cell and truth is not None)
        else:
            assert not pupil.earlier and truth is not None, (pupil, said)
            assert float(cell) == round(5 * truth, 2), (pupil, said)
    return unplaced
