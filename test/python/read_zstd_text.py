"""Counts the rows of a zstd CSV file as other tools read it, each checking the frames' checksums."""

import json
import sys

import duckdb
import pandas
import pyarrow.csv

path = json.load(sys.stdin)
counts = {
    "duckdb": duckdb.execute("SELECT count(*) FROM read_csv(?)", [path]).fetchone()[0],
    "pandas": len(pandas.read_csv(path)),
    "pyarrow": pyarrow.csv.read_csv(path).num_rows,
}
print(json.dumps(counts))
