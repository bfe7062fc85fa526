"""What becomes of what a student sends: an attempt, the same one again, or an upload that is set aside."""

import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import PurePosixPath

from grader.course.batch.marking import with_key
from grader.course.record.attempts import StoredAttempt
from grader.course.record.parts import Code, Parts, Typed
from grader.course.record.schema import work_digest
from grader.course.record.set_aside import AsideUpload
from grader.results import Result
from grader.service import work
from grader.service.admission import Outlook, outlook
from grader.service.assembling import script_of
from grader.service.refusals import Refusal
from grader.service.served_assignment import ServedAssignment
from grader.service.state import Service
from grader.submissions.formats import TYPED_FILE
from grader.text import Text, tr

MOST_UPLOADS_KEPT = 12
"""The documents of one attempt may come from so many uploads."""

_NOTHING = Text(
    "There is nothing to hand in. Choose a file, or type or change an answer.",
    "No hay nada que entregar. Elige un archivo, o escribe o cambia alguna respuesta.",
)
_TOO_MANY = Text(
    "Your attempt would keep documents from more than {n} uploads. On the assignment's page, remove those "
    "that you no longer need; or put them all in one zip.",
    "Tu intento conservaría documentos de más de {n} entregas. En la página de la tarea, quita los que "
    "ya no necesites; o júntalos todos en un zip.",
)

_log = logging.getLogger("optgrade.service")


@dataclass(frozen=True, kw_only=True)
class Sending:
    """A file, changes to the typed answers, or both."""

    offering: ServedAssignment
    student: str
    received: datetime
    file: tuple[str, bytes] | None = None
    typed: Mapping[str, Typed] = field(default_factory=dict)
    """Only those that the student changed, by variable. One without entries is withdrawn."""
    dropped: Collection[str] = ()
    """The names of earlier documents that are not to be kept."""
    keeps_typed: bool = False
    """A typed answer stays, even where the file has a newer one."""
    seen: str = ""
    """The `gist` of the terms that the page showed."""
    accepted: Collection[str] | None = None
    """The tokens of the cautions that the student has confirmed. None for a program, which is not asked."""


@dataclass(frozen=True)
class Caution:
    """Something that the student may not want, and has to confirm."""

    kind: str
    questions: Sequence[Text] = ()
    percent: float = 0

    @property
    def token(self) -> str:
        """It confirms just this."""
        return work_digest([ascii(self).encode()])


@dataclass(frozen=True)
class Receipt:
    """Without an attempt, nothing was spent or replaced."""

    attempt: StoredAttempt | None = None
    is_repeat: bool = False
    """The attempt is an earlier one, with the same work."""
    aside: AsideUpload | None = None
    cautions: Sequence[Caution] = ()


@dataclass(frozen=True)
class Inspection:
    """What a worker has made of a sending."""

    found: Parts | Result
    """What its file holds, or else why that is no work."""
    unreadable: Collection[str]
    """The variables whose typed answers cannot be read."""


def late_caution(terms: Outlook) -> Caution | None:
    return Caution("late", percent=terms.team_percent) if terms.team_percent else None


def inspected(service: Service, sending: Sending) -> Inspection:
    """Blocks while a worker reads it."""
    offering = sending.offering
    if closure := outlook(service.record, offering, sending.student, sending.received).closure:
        raise closure
    key, found = offering.public_key or offering.key, Parts()
    typed = {name: answer for name, answer in sending.typed.items() if answer.entries}
    readings = with_key(service.pool, work.readings, key, typed) if typed else {}
    unreadable = [name for name, reading in readings.items() if reading.faults]
    if not sending.file:
        return Inspection(found, unreadable)
    bindings = offering.basis.bindings.get(sending.student, {})
    try:
        return Inspection(with_key(service.pool, work.contents, key, sending.file, bindings), unreadable)
    except CancelledError:
        raise
    except Exception:
        _log.exception(
            tr(
                "An upload could not be looked over, and is taken for work.",
                "No se pudo examinar una entrega, y se toma como trabajo.",
            )
        )
        name, content = sending.file
        return Inspection(Parts(code=Code(name=name, digest=work_digest([content]))), unreadable)


def hand_in(service: Service, sending: Sending, inspection: Inspection) -> Receipt:
    """Whatever it keeps is on disk when this returns."""
    # Nobody in the team can add an attempt between this decision and its effect.
    with service.record.database.transaction():
        receipt = _decided(service, sending, inspection)
    service.scheduler.wake()
    return receipt


def _decided(service: Service, sending: Sending, inspection: Inspection) -> Receipt:
    record, offering, student = service.record, sending.offering, sending.student
    terms, found = outlook(record, offering, student, sending.received), inspection.found

    def set_aside(why: Result | None) -> AsideUpload | None:
        return sending.file and record.set_aside.add(offering.name, student, sending.file, terms.now, why)

    before = record.attempts.parts(terms.attempts[-1]) if terms.attempts else Parts()
    parts = before if isinstance(found, Result) else _combined(before, found, sending)
    if isinstance(found, Parts) and (sending.file or sending.typed or sending.dropped):
        # Where the last attempt counts, going back to an earlier one is a real change.
        for same in reversed(terms.attempts[-1:] if terms.replaces else terms.attempts):
            if same.digest == parts.digest:
                return Receipt(same, is_repeat=True)
    if terms.obstacle:
        raise terms.obstacle
    if isinstance(found, Result):
        _log.info(
            tr("set aside an upload from %r for %r", "se apartó una entrega de %r para %r"),
            student,
            offering.name,
        )
        return Receipt(aside=set_aside(found))
    if parts in (before, Parts()):
        raise Refusal(400, _NOTHING)
    if len({document.attempt for document in parts.documents}) > MOST_UPLOADS_KEPT:
        raise Refusal(413, _TOO_MANY.format(n=MOST_UPLOADS_KEPT))
    cautions = list(_cautions(terms, sending, before, parts, inspection.unreadable))
    if sending.accepted is not None and any(each.token not in sending.accepted for each in cautions):
        return Receipt(aside=set_aside(None), cautions=cautions)
    file = sending.file or (TYPED_FILE, script_of(parts.typed))
    return Receipt(service.accept(offering, student, *file, sending.received, parts))


def _combined(before: Parts, found: Parts, sending: Sending) -> Parts:
    """Code replaces code, a document its namesake, and the newer answer to a question the older."""
    arrived = {PurePosixPath(document.name).name for document in found.documents}
    # An archive with documents takes the place of the earlier archive as a whole.
    earlier = before.loose_documents if found.code and found.documents else before.documents
    kept = [
        document
        for document in earlier
        if PurePosixPath(document.name).name not in arrived and document.name not in sending.dropped
        if not (document.answered and found.answered.issuperset(document.answered))
    ]
    old = before.code.variables if before.code else {}
    new = found.code.variables if found.code and not sending.keeps_typed else {}
    typed = {name: each for name, each in before.typed.items() if new.get(name) in (None, old.get(name))}
    return Parts(
        code=found.code or before.code,
        documents=[*kept, *found.documents],
        typed={name: each for name, each in (typed | dict(sending.typed)).items() if each.entries},
    )


def _cautions(
    terms: Outlook, sending: Sending, before: Parts, parts: Parts, unreadable: Collection[str]
) -> Iterator[Caution]:
    questions, code = terms.offering.statements, parts.code
    lost = before.answered - parts.answered if sending.file and terms.replaces else ()
    overruled = before.typed.keys() - parts.typed.keys() - sending.typed.keys()
    concerned = {
        "lost": [q.title for q in questions if q.id in lost and q.variable not in parts.typed],
        "overruled": [q.title for q in questions if q.variable in overruled],
        "unreadable": [q.title for q in questions if q.variable in unreadable],
    }
    yield from filter(None, [late_caution(terms)])
    if sending.seen not in ("", terms.gist) and (terms.is_last_chance or terms.replaces):
        yield Caution("changed")
    if code and code != before.code and not code.answered:
        yield Caution("unclear")
    yield from (Caution(kind, titles) for kind, titles in concerned.items() if titles)
