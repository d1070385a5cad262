"""Writes Parquet files whose meaning lies in an annotation or in the footer, into the folder that stdin names."""

import datetime
import decimal
import json
import sys
import uuid

import pyarrow as pa
import pyarrow.parquet as pq

folder = json.load(sys.stdin)


def write(name, **columns):
    pq.write_table(pa.table(columns), f"{folder}/{name}.parquet")


for unit, ticks in {"s": 90, "ms": 90_000, "us": 90_000_000, "ns": 90_000_000_000}.items():
    duration = pa.duration(unit)
    write(
        f"duration-{unit}",
        before=pa.array([{"a": 1, "b": "x"}]),
        x=pa.array([ticks], duration),
        laps=pa.array([[ticks]], pa.list_(duration)),
    )

wide = pa.decimal256(76, 38)
write("bignumeric", x=pa.array([decimal.Decimal("-12.5"), None, decimal.Decimal("1000")], wide))
write("third", x=pa.array([decimal.Decimal("0." + "3" * 38)], wide))
write("uuid", x=pa.array([uuid.UUID("123e4567-e89b-12d3-a456-426614174000").bytes], pa.uuid()))
write("time-ms", x=pa.array([datetime.time(9, 30), datetime.time(23, 59, 59, 120_000)], pa.time32("ms")))
write("time-ns", x=pa.array([1], pa.time64("ns")))

# This is how pandas describes a RangeIndex, in its developer's guide.
for name, index in {"named": "order_id", "unnamed": None}.items():
    ranges = [{"kind": "range", "name": index, "start": 101, "stop": 107, "step": 2}]
    table = pa.table({"qty": [5, 6, 7]}).replace_schema_metadata({"pandas": json.dumps({"index_columns": ranges})})
    pq.write_table(table, f"{folder}/index-{name}.parquet", row_group_size=2)

print("null")
