"""Tests that only `./run test long` runs, which keeps the others within 20 minutes."""

import os
from collections.abc import Sequence
from typing import TypeVar

LONG = bool(os.environ.get("SQUALL_LONG_TESTS"))
Item = TypeVar("Item")


def long(test: Item) -> Item | None:
    """A decorator. The test is left out and not skipped, since a skip means that it cannot run."""
    return test if LONG else None


def few_unless_long(count: int, cases: Sequence[Item]) -> Sequence[Item]:
    return cases if LONG else cases[:count]
