"""Carries out a list of steps with delta-rs, and gives each one's result."""

import json
import os
import sys

import pyarrow as pa
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder, write_deltalake
from stored_values import stored_rows


def read(path, version=None, where="true"):
    query = QueryBuilder().register("t", DeltaTable(path, version=version))
    return stored_rows(pa.table(query.execute(f"SELECT * FROM t WHERE {where}").read_all()))


def read_arrow(path, **arguments):
    filters = [tuple(arguments["filter"])] if arguments else None
    return stored_rows(DeltaTable(path).to_pyarrow_table(filters=filters))


def write(path, rows=None, parquet=None, **options):
    schema = pa.schema({"id": pa.int32(), "part": pa.string()})
    table = pq.read_table(parquet) if parquet else pa.Table.from_pylist(rows, schema)
    write_deltalake(path, table, **options)


def merge(path, rows, clauses):
    schema = pa.schema({"id": pa.int32(), "part": pa.string()})
    source = pa.Table.from_pylist(rows, schema)
    merger = DeltaTable(path).merge(source, "t.id = s.id", source_alias="s", target_alias="t")
    for method, arguments in clauses:
        merger = getattr(merger, method)(**arguments)
    metrics = merger.execute()
    return [metrics[f"num_target_rows_{name}"] for name in ("updated", "deleted", "inserted")]


def changes(path):
    feed = pa.table(DeltaTable(path).load_cdf(starting_version=0).read_all())
    rows = feed.select(["_commit_version", "_change_type", "id", "part"]).to_pylist()
    return [list(row.values()) for row in rows]


STEPS = {
    "merge": merge,
    "changes": changes,
    "update": lambda path, **arguments: DeltaTable(path).update(**arguments)["num_updated_rows"],
    "read": read,
    "arrow": read_arrow,
    "write": write,
    "delete": lambda path, where: DeltaTable(path).delete(where)["num_deleted_rows"],
    "checkpoint": lambda path: DeltaTable(path).create_checkpoint(),
    "compact": lambda path: DeltaTable(path).optimize.compact()["numFilesRemoved"],
    "constrain": lambda path, constraints: DeltaTable(path).alter.add_constraint(constraints),
    "transaction": lambda path, app: DeltaTable(path).transaction_version(app),
    "operations": lambda path: [commit["operation"] for commit in DeltaTable(path).history()],
}

print(json.dumps([STEPS[name](**arguments) for name, arguments in json.load(sys.stdin)]), flush=True)
# The library's threads can abort the interpreter while it shuts down.
os._exit(0)
