"""Notebooks, scripts and archives, made in memory."""

import io
import json
import tarfile
import textwrap
import zipfile

from grader.analysis.submission import load
from grader.submissions.uploads import upload_from_bytes


def code(text):
    return textwrap.dedent(text).lstrip("\n")


def notebook(*cells, **fields):
    """A cell is its source, or a ready dict."""
    listed = [
        {"cell_type": "code", "metadata": {}, "outputs": [], "source": code(cell).splitlines(keepends=True)}
        if isinstance(cell, str)
        else cell
        for cell in cells
    ]
    document = {"cells": listed, "metadata": {}, "nbformat": 4, "nbformat_minor": 5} | fields
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def archive(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as opened:
        for name, content in files.items():
            opened.writestr(name, code(content) if isinstance(content, str) else content)
    return buffer.getvalue()


def tarball(files, compression="gz", **options):
    """A file is its name and content, or a ready `TarInfo` and None."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}", **options) as opened:
        for name, content in files.items():
            member = tarfile.TarInfo(name) if isinstance(name, str) else name
            data = code(content).encode() if isinstance(content, str) else content or b""
            member.size = len(data)
            opened.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def from_bytes(name, data):
    return load(upload_from_bytes("ana", name, data))


def from_cells(*cells):
    return from_bytes("tarea.ipynb", notebook(*cells))


def from_script(text):
    return from_bytes("tarea.py", code(text).encode())


def from_files(files):
    return from_bytes("tarea.zip", archive(files))


def remark_ids(owner):
    return [note.id for note in owner.notes]
