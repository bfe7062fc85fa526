"""The assignment's late policy, which Gradescope does not have."""

import json
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from grader.authoring.assignment.loading import Assignment
from grader.course.policy.adjusting import Terms
from grader.course.policy.lateness import Deadline, days_late, due_time, extension_from, extension_text
from grader.results import Result
from grader.text import tr


def packed_policy(assignment: Assignment) -> tuple[dict[str, Any], list[str]]:
    """For the autograder's settings, with the extensions by email address; and whose address is unknown.

    Times get their zone here, since the container's clock is not the instructor's.
    """
    from grader.course.identity.directory import Directory
    from grader.course.sheets.inputs import Inputs

    if not assignment.settings.late:
        return {}, []
    deadline, inputs = Deadline.of(assignment.settings), Inputs.read(assignment)
    addresses = {person.id: person.email or person.id for person in inputs.people}
    directory = Directory((person.id, person) for person in inputs.people)
    extensions, unknown = {}, []
    for decision in inputs.decisions:
        if decision.kind != "extension" or decision.source == "moodle":
            continue
        meant, extension = directory.named(decision.student), extension_from(decision.value)
        address = addresses[min(meant)] if len(meant) == 1 else decision.student
        if "@" not in address:
            unknown.append(decision.student)
        elif own := extension if isinstance(extension, timedelta) else due_time(deadline, extension):
            extensions[address.casefold()] = extension_text(own)
        else:
            extensions.pop(address.casefold(), None)
    zoned = deadline.model_copy(update={"due": due_time(deadline)})
    return {"deadline": zoned.model_dump(mode="json"), "extensions": extensions}, unknown


def with_penalty(result: Result, root: Path) -> Result:
    """Without a `due` of its own, the assignment is due when Gradescope says."""
    policy = json.loads((root / "source" / "autograder.json").read_bytes())
    if "deadline" not in policy:
        return result
    deadline = Deadline.model_validate(policy["deadline"])
    try:
        metadata = json.loads((root / "submission_metadata.json").read_bytes())
        submitted, usual = datetime.fromisoformat(metadata["created_at"]), _due(metadata)
        users = metadata.get("users") or [{}]
        granted = [own for own in map(_due, users) if own and own != usual]
        listed = [policy["extensions"].get(str(user.get("email")).casefold()) for user in users]
    except (OSError, ValueError, LookupError, TypeError):
        print(
            tr(
                "Gradescope gave no time of submission, so no late penalty was taken.",
                "Gradescope no dio la hora de entrega, así que no se aplicó penalización por retraso.",
            )
        )
        return result
    deadline = deadline.model_copy(update={"due": deadline.due or usual})
    extensions = [None, *granted, *(extension_from(text) for text in listed if text)]
    days = min(days_late(deadline, submitted, extension) for extension in extensions)
    return Terms(result.student, result.name, (), deadline.late, days).apply(result)


def _due(described: dict[str, Any]) -> datetime | None:
    text = (described.get("assignment") or {}).get("due_date")
    return datetime.fromisoformat(text) if text else None
