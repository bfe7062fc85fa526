"""What reports are given: a result, or a part of one, as it stands in `result.json`."""

from collections.abc import Mapping
from typing import Any

Data = Mapping[str, Any]
"""A field that has a default may be left out."""
