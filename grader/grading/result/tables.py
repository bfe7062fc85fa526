"""The checks, the cases and the KKT residuals, as a result lists them."""

import math

import numpy as np

from grader.checks.check import figures
from grader.checks.kkt import KktCheck
from grader.checks.scorecard import Scorecard
from grader.grading.result.evidence import case_number, summary_of
from grader.key.model import ExerciseKey
from grader.results import CaseResult, CheckResult, KktRow
from grader.text import Language


def check_results(card: Scorecard, language: Language) -> list[CheckResult]:
    verdicts = [verdict for verdict in card.verdicts if verdict.judged]
    total = sum(verdict.check.weight for verdict in verdicts)
    results = []
    for verdict in verdicts:
        judged = verdict.judged
        failures = [finding for _, finding in verdict.failures()] or [f for f in judged if not f.passed]
        shown = (failures or judged)[0]
        results.append(
            CheckResult(
                id=verdict.check.id,
                title=verdict.check.title.into(language),
                weight=verdict.check.weight / total,
                passed=verdict.passed,
                cases_passed=sum(finding.passed for finding in judged),
                cases=len(judged),
                measured=shown.measured.into(language),
                expected=shown.expected.into(language),
            )
        )
    return results


def case_results(key: ExerciseKey, card: Scorecard, language: Language) -> list[CaseResult]:
    results = []
    for index, failed in enumerate(card.failed):
        number, hidden = case_number(key, index)
        summary = summary_of(card, index)[0].into(language).strip() if failed else ""
        results.append(CaseResult(number=number, hidden=hidden, passed=not failed, summary=summary))
    return results


def kkt_rows(key: ExerciseKey, card: Scorecard) -> list[KktRow]:
    check = next((check for check in key.checks if isinstance(check, KktCheck)), None)
    rows = []
    for index, attempt in enumerate(card.attempts):
        if check and attempt.reading is not None and attempt.should_converge:
            with np.errstate(all="ignore"):
                bound, residuals = check.bound(attempt), check.residuals(attempt, attempt.answer)
            stationarity, feasibility, dual, slack = (_rounded(residual, bound) for residual in residuals)
            number, hidden = case_number(key, index)
            rows.append(
                KktRow(
                    number=number,
                    hidden=hidden,
                    stationarity=stationarity,
                    feasibility=feasibility,
                    dual_feasibility=dual,
                    complementarity=slack,
                    tolerance=float(f"{bound:.2g}"),
                )
            )
    return rows


def _rounded(residual: float, bound: float) -> float | None:
    """Two digits give the size of an error, and cannot carry a hidden case's data."""
    return float(figures(residual, bound)[0]) if math.isfinite(residual) and residual < 1e300 else None
