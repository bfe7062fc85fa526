"""CPU time of each report. Run `python -m tests.benchmarks.report_pages`."""

import statistics
import time

from reports.classroom import class_page
from reports.notebook import notebook_page
from reports.student import student_page
from tests.reports import samples


def twelve_exercises(student):
    """Each with checks, cases, source and both plots. The three that went wrong are the student's own."""
    result = samples.result()
    passed, partial = result["exercises"][:2]
    exercises = [partial if n < 3 else passed for n in range(12)]
    own = [e | {"id": f"e{n}", "source": f"{e['source']}# {student} {n}"} for n, e in enumerate(exercises)]
    for n, exercise in enumerate(own[:3]):
        factor = 1 + (3 * student + n) / 500
        errors, path = exercise["convergence"], exercise["path"]
        exercise["convergence"] = errors | {"student": [factor * error for error in errors["student"]]}
        exercise["path"] = path | {"student": [[x / factor, y] for x, y in path["student"]]}
        exercise["checks"] = [check | {"measured": repr(factor)} for check in exercise["checks"]]
    return result | {"exercises": own}


def own_notebook(student):
    """37 cells: 12 of shared Markdown, one of its own, and 24 of code with 12 logs and four 40 kB images."""
    log = {"output_type": "stream", "text": [f"k={k} f={student / (k + 1)}\n" for k in range(30)]}
    image = samples.display({"image/png": "A" * 40_000})
    cells = [samples.markdown(f"I found that the error is $10^{{-{student}}}$, which is *small*. " * 3)]
    for n in range(12):
        cells.append(samples.markdown(f"## Exercise {n}\n\nIterate $x_{{k+1}} = x_k - \\alpha d_{n}$."))
        cells.append(samples.code(f"{samples.SOURCE}# {student} {n}"))
        cells.append(samples.code(f"run({student}, {n})", log, *[image] * (n < 4)))
    return samples.notebook(*cells)


def measure(name, render, inputs):
    times = []
    for arguments in inputs:
        start = time.process_time()
        page = render(*arguments)
        times.append(1000 * (time.process_time() - start))
    print(
        f"{name}: first {times[0]:.0f} ms, then {statistics.median(times[1:]):.1f} ms; {len(page) // 1000} kB"
    )


if __name__ == "__main__":
    results = [twelve_exercises(student) for student in range(60)]
    measure("student_page", student_page, [(result,) for result in results])
    measure(
        "notebook_page", notebook_page, [(own_notebook(n), "hw2.ipynb", r) for n, r in enumerate(results)]
    )
    measure("class_page, 2,000 students", class_page, [(samples.overview(2000),)] * 4)
