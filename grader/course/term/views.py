"""The term gradebook as a CSV, and as what its page is made from."""

from collections.abc import Callable, Sequence

from grader.course.gradebook import Standing
from grader.course.sheets.csv_files import write_sheet
from grader.course.sheets.grades import as_cell
from grader.course.term.totals import Cell, Row, Term
from reports.data import Data

Link = Callable[[int, Standing], str]
"""From an assignment's position and a standing in it to the address of that report."""


def term_csv(term: Term) -> bytes:
    names = [column.name for column in term.columns]

    def score(cell: Cell) -> str:
        return as_cell(cell.score) if cell.state in ("graded", "absent") else "EX" * (cell.state == "excused")

    def line(row: Row) -> list[str]:
        member, states = row.member, zip(names, (cell.state for cell in row.cells), strict=True)
        return [
            *(member.id, member.name, member.email, *map(score, row.cells)),
            "" if row.total is None else as_cell(row.total),
            "final" if row.is_final else "provisional",
            ", ".join(f"{name}: {state}" for name, state in states if state != "graded"),
        ]

    return write_sheet(
        [["student", "name", "email", *names, "total", "status", "notes"], *map(line, term.rows)]
    )


def term_data(term: Term, language: str, link: Link, warnings: Sequence[str]) -> Data:
    def cell_data(position: int, cell: Cell) -> Data:
        return {
            "state": cell.state,
            "score": cell.score,
            "link": cell.standing and link(position, cell.standing),
        }

    return {
        "language": language,
        "warnings": warnings,
        "columns": [column._asdict() for column in term.columns],
        "rows": [
            {
                "student": row.member.id,
                "name": row.member.name,
                "total": row.total,
                "is_final": row.is_final,
                "cells": [cell_data(position, cell) for position, cell in enumerate(row.cells)],
            }
            for row in term.rows
        ],
    }
