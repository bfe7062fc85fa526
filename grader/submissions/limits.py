"""How much one student may hand in. The largest real notebooks have 4 MB, nearly all of it plots."""

MEGABYTE = 2**20

FILE_BYTES = 32 * MEGABYTE
UPLOAD_BYTES = 128 * MEGABYTE
"""All of a student's files, unpacked. An archive counts as well as what it holds."""
NOTEBOOK_BYTES = 512 * MEGABYTE
"""Of the notebooks that fit the other limits only without their saved output."""
CLASS_TAR_BYTES = 1024 * MEGABYTE
"""A whole class's tar, which unlike a zip must be unpacked at once."""
ENTRIES = 5_000
ARCHIVE_DEPTH = 4
FOLDER_DEPTH = 32

CODE_CHARACTERS = MEGABYTE
"""Of one file, without a notebook's outputs and Markdown."""
STATEMENTS = 20_000
"""At the top level of one file."""
PARSED_CHARACTERS = 3 * MEGABYTE
"""Of a whole submission, counting each new attempt at a broken cell."""
SLICING_STEPS = 300_000
