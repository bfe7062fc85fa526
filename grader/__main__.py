"""`python -m grader` is `optgrade`."""

import sys
from pathlib import Path

# The current folder may be full of students' files, which must not stand in for a library.
if Path(sys.path[0]).resolve() == Path.cwd().resolve() != Path(__file__).resolve().parents[1]:
    del sys.path[0]

from grader.cli.main import main

main()
