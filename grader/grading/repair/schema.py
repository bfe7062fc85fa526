"""Writes many edits into one program, each behind a switch, so that it is compiled and loaded once."""

import ast
from collections.abc import Container, Iterator, Sequence

from grader.edits.generator import is_constant
from grader.edits.listing import INDENT, PASS_OF_A_LOOP, Edit, Listing, Place, Site, plain_lines
from grader.edits.scope import only_shows
from grader.sandbox.places import numbered_statements
from grader.sandbox.protocol import Program
from grader.sandbox.trials import NOTE, NOTED, RELOAD, RETURNS, SWITCHES, TICK, Candidate


class Schema:
    """Its program also counts the passes of each loop, and reports the values that it is asked for."""

    def __init__(self, listing: Listing, edits: Sequence[Edit], unguarded: Container[Edit] = ()) -> None:
        self._listing = listing
        self._choices: dict[tuple[Site, Place], dict[tuple[str, ...], int]] = {}
        self._numbers: dict[tuple[Site, Place], int] = {}
        self.candidates = [self._candidate(edit, edit not in unguarded) for edit in edits]
        self.switches = len(self._numbers)
        self.definitions = frozenset(s.number for s in listing.sites if isinstance(s.node, ast.FunctionDef))
        self.assigned = [_assigned(site) for site in listing.sites]

    @property
    def program(self) -> Program:
        snippets = zip(numbered_statements(self._listing.program), self._listing.tops, strict=True)
        return self._listing.with_sources(
            "\n".join(line for site in block for line in self._top(site)).replace(PASS_OF_A_LOOP, f"{TICK}()")
            or snippet.source
            for snippet, block in snippets
        )

    def _candidate(self, edit: Edit, is_guarded: bool) -> Candidate:
        switches = []
        for site, place, lines in edit.changes:
            choices = self._choices.setdefault((site, place), {})
            number = self._numbers.setdefault((site, place), len(self._numbers))
            switches.append((number, choices.setdefault(lines, len(choices) + 1)))
        sites = [change.site for change in edit.changes]
        if any(change.place in ("before", "after") for change in edit.changes):
            # What an added line does shows in the lines that follow.
            sites = [
                site for site in self._listing.sites if site.function and site.function is sites[0].function
            ]
        reloads = any(s.parent is None for s in sites)
        return Candidate(tuple(switches), tuple(s.number for s in sites), reloads, is_guarded)

    def _top(self, site: Site) -> Iterator[str]:
        if not is_constant(site):
            yield from self._lines(site, "")
            return
        yield from plain_lines(site)
        yield f"def {RELOAD}{site.number}():"
        yield f"{INDENT}global {', '.join(site.stores[:1])}"
        yield from self._switched(site, "instead", INDENT, [INDENT * 3 + plain_lines(site)[0]]) or [
            INDENT + plain_lines(site)[0]
        ]

    def _lines(self, site: Site, margin: str) -> Iterator[str]:
        if not site.function and not site.blocks:
            yield from (margin + line for line in plain_lines(site))
            return
        yield from self._switched(site, "before", margin)
        note = [f"{margin}if {NOTED}[{site.number}]: {NOTE}({site.number}, locals())"] * bool(site.function)
        is_noted_after = not site.blocks and isinstance(site.node, ast.Assign | ast.AugAssign | ast.AnnAssign)
        if is_noted_after and site.function and not self.candidates:
            # A statement that raises an error has run too.
            yield f"{margin}{NOTE}({site.number})"
        yield from () if is_noted_after or isinstance(site.node, ast.FunctionDef) else note
        if (site, "instead") in self._choices:
            yield from self._switched(site, "instead", margin, list(self._own(site, margin + 2 * INDENT)))
        else:
            yield from self._own(site, margin)
        yield from note if is_noted_after else ()
        yield from self._switched(site, "after", margin)

    def _own(self, site: Site, margin: str) -> Iterator[str]:
        if not site.blocks:
            is_idle = only_shows(site) and isinstance(site.node, ast.Expr)
            yield from (
                [margin + "pass"] if is_idle else (margin + _noting(site, line) for line in plain_lines(site))
            )
        for number, (clause, body) in enumerate(site.blocks):
            header = clause if number else site.header(self._head(site))
            yield from (margin + line for line in header.split("\0"))
            if not number and (site.is_loop or isinstance(site.node, ast.FunctionDef)):
                yield f"{margin}{INDENT}{TICK}()"
                if not isinstance(site.node, ast.While) and (site.function or not site.is_loop):
                    yield f"{margin}{INDENT}if {NOTED}[{site.number}]: {NOTE}({site.number}, locals())"
            for inner in body:
                yield from self._lines(inner, margin + INDENT)

    def _switched(self, site: Site, place: Place, margin: str, otherwise: Sequence[str] = ()) -> list[str]:
        if (site, place) not in self._choices:
            return []
        inner, lines = margin + 2 * INDENT, [f"{margin}match {SWITCHES}[{self._numbers[site, place]}]:"]
        lines += [f"{margin}{INDENT}case 0:", *(otherwise or [f"{inner}pass"])]
        for text, setting in self._choices[site, place].items():
            lines += [f"{margin}{INDENT}case {setting}:", *(inner + _noting(site, line) for line in text)]
        return lines

    def _head(self, site: Site) -> str | None:
        if site.head is None or (site, "head") not in self._choices:
            return None
        heads = [site.text.of(site.head), *(text for (text,) in self._choices[site, "head"])]
        switch = f"{SWITCHES}[{self._numbers[site, 'head']}]"

        def between(first: int, end: int) -> str:
            if end - first == 1:
                return f"({heads[first]})"
            middle = (first + end) // 2
            return f"({between(first, middle)} if {switch} < {middle} else {between(middle, end)})"

        return between(0, len(heads))


def _noting(site: Site, line: str) -> str:
    """A line that also reports what it returns."""
    if isinstance(site.node, ast.Return) and line.startswith("return "):
        return f"return {RETURNS}({site.number}, ({line.removeprefix('return ')}))"
    return line


def _assigned(site: Site) -> tuple[str, ...]:
    if isinstance(site.node, ast.FunctionDef):
        return tuple(node.arg for node in ast.walk(site.node.args) if isinstance(node, ast.arg))
    return tuple(site.stores)
