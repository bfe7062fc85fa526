"""The sandbox works wherever the grader is installed, and whoever starts it."""

import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from grader.sandbox.runner import Sandbox
from tests.sandbox.attempts import try_everything
from tests.sandbox.jobs import solver, value_of

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = Path(psutil.__file__).parents[1]
NOBODY = 65534
PRELUDE = """
import os, pathlib, sys
from grader.sandbox.runner import Sandbox
from tests.sandbox.attempts import *
from tests.sandbox.jobs import *
"""


def copy_grader(folder):
    for part in ("grader", "tests/sandbox"):
        shutil.copytree(ROOT / part, folder / part)


def python(script, *path, executable=sys.executable):
    """Without `site`, so that the grader is found only on `path`."""
    start = f"import sys; sys.path += {[str(entry) for entry in (*path, LIBRARIES)]!r}"
    return [executable, "-S", "-P", "-c", start + PRELUDE + textwrap.dedent(script)]


def output(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("home", ["mi tarea ñ", "site-packages"])
def test_solutions_beside_the_grader_are_closed(contained, tmp_path, home):
    """A handout or a checkout, and an installation with a plug-in."""
    home = tmp_path / home
    copy_grader(home)
    files = [
        "reference/__init__.py",
        "exercises/__init__.py",
        "course.py",
        "__pycache__/course.cpython-311.pyc",
    ]
    contents = dict.fromkeys(files, "") | {
        "course-1.dist-info/entry_points.txt": "[optgrade.exercises]\nmine = course\n",
        "course-1.dist-info/RECORD": "course.py,,\n",
    }
    for name, text in contents.items():
        (home / name).parent.mkdir(exist_ok=True)
        (home / name).write_text(text)
    script = f"""
        import grader
        assert pathlib.Path(grader.__file__).parents[1].samefile(".")
        attempts = {{name: f"open({{os.path.abspath(name)!r}})" for name in {files!r}}}
        with Sandbox() as sandbox:
            imports = [sandbox.run(job(f"import {{name}}")).skipped for name in ("reference", "course")]
            print(not_refused(sandbox, attempts), [failure.exception for (failure,) in imports])
    """
    assert output(python(script, home), cwd=home) == f"[] {['ModuleNotFoundError'] * 2}"


def test_without_root(contained):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o777)
        copy_grader(folder)
        script = "os.mkdir('own'); print(os.geteuid() != 0, try_everything(pathlib.Path('own').absolute()))"
        if os.geteuid() != 0:
            assert output(python(script, folder), cwd=folder) == "True []"
            return
        options = {"cwd": folder, "user": NOBODY, "group": NOBODY, "extra_groups": [], "env": {}}
        name = "python{}.{}".format(*sys.version_info)
        for executable in (sys.executable, shutil.which(name, path=os.defpath) or name):
            try:
                subprocess.run([executable, "-S", "-c", f"open({psutil.__file__!r})"], check=True, **options)
            except (OSError, subprocess.CalledProcessError):
                continue
            assert output(python(script, folder, executable=executable), **options) == "True []"
            return
    pytest.skip("this Python is open to root alone")


@pytest.mark.parametrize("absent", ["landlockpy", "seccompy"])
def test_with_fewer_protections_it_says_so_and_still_works(contained, tmp_path, absent):
    site = tmp_path / "site-packages"
    site.mkdir()
    (site / f"{absent}.py").write_text("raise ImportError")
    (tmp_path / "own").mkdir()
    script = """
        with Sandbox() as sandbox, targets(pathlib.Path("own").absolute()) as names:
            print("files" in sandbox.missing_protections, not_refused(sandbox, THROUGH_PYTHON, **names))
    """
    assert output(python(script, ROOT, site), cwd=tmp_path) == "True []"


def test_the_portable_path_needs_nothing_of_unix(tmp_path):
    """Both processes lose what Windows lacks, as soon as they import the grader."""
    copy_grader(tmp_path)
    (tmp_path / "grader" / "__init__.py").write_text(
        textwrap.dedent(f"""
            import os, select, signal, socket, sys, faulthandler, subprocess
            sys.path.append({str(LIBRARIES)!r}); import psutil; sys.path.pop()
            sys.modules.update(dict.fromkeys(["resource", "fcntl", "termios", "landlockpy", "seccompy"]))
            for module, names in {{
                os: "fork killpg setsid getuid geteuid", select: "poll", socket: "AF_UNIX send_fds recv_fds",
                signal: "SIGUSR1 SIGALRM SIGXCPU alarm setitimer", faulthandler: "register",
            }}.items():
                for name in names.split():
                    vars(module).pop(name, None)
        """)
    )
    script = """
        with Sandbox() as sandbox:
            first, second = sandbox.run(job(solver("while x0[0] > 1: pass\\nreturn 7"), CASES, 0.1)).runs
            print(first.value, second.failure.kind, second.failure.location.line)
    """
    assert output(python(script, tmp_path), cwd=tmp_path) == "7.0 timeout 2"


def test_in_a_jupyter_kernel(contained, tmp_path):
    import nbclient
    import nbformat

    source = f"import sys; sys.path.append({str(ROOT)!r}){PRELUDE}print(try_everything(pathlib.Path.cwd()))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    nbclient.execute(notebook, cwd=str(tmp_path))
    assert [shown.text for shown in notebook.cells[0].outputs] == ["[]\n"]


def test_in_a_dask_worker(contained, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert client.submit(try_everything, tmp_path).result() == []


def test_it_outlives_the_thread_that_made_it_and_threads_take_turns():
    with ThreadPoolExecutor(1) as maker:
        sandbox = maker.submit(Sandbox).result()
    with sandbox, ThreadPoolExecutor(3) as users:
        assert list(users.map(lambda k: value_of(sandbox, solver(f"return {k}")), range(6))) == [*range(6)]


def test_a_server_that_died_is_started_again(contained):
    with Sandbox() as sandbox:
        server = psutil.Process(int(value_of(sandbox, solver("import os\nreturn os.getppid()"))))
        assert server.ppid() == os.getpid()
        server.kill()
        assert value_of(sandbox, solver("return 1")) == 1


@pytest.mark.parametrize("portable", [False, True])
def test_a_killed_owner_leaves_nothing(tmp_path, portable):
    script = f"""
        with Sandbox({portable}) as sandbox:
            sandbox.run(job(solver("open('running', 'w').close()\\nwhile True: pass"), seconds=1000))
    """
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(tmp_path))
    with subprocess.Popen(python(script, ROOT), env=environment) as owner:
        try:
            wait_until(lambda: any(tmp_path.glob("*/running")))
            started = psutil.Process(owner.pid).children(recursive=True)
        finally:
            owner.kill()
    assert started
    wait_until(lambda: not any(map(is_alive, started)) and not any(tmp_path.iterdir()))


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
