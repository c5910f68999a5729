"""Looks inside a store with SQLite alone."""

import contextlib
import sqlite3
from datetime import datetime

from command import info


def query(path, sql):
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql).fetchall()


def bricks(path):
    """Every brick, by time, field and node."""
    rows = query(path, "SELECT time_ms, field, node, data FROM bricks LEFT JOIN trees USING (tree)")
    return {row[:3]: row[3] for row in rows}


def steps_of(path):
    """The times in milliseconds, as the command finds them."""
    return [round(1e3 * datetime.fromisoformat(s["time"]).timestamp()) for s in info(path)["steps"]]


def contents(path):
    """All that a store's values depend on: the bricks, and the nodes of each tree."""
    nodes = query(path, "SELECT time_ms, field, data FROM nodes JOIN trees USING (tree)")
    sizes = query(
        path, "SELECT time_ms, field, brick_count, brick_bytes, min_value, max_value FROM trees"
    )
    return bricks(path), sorted(nodes), sorted(sizes)
