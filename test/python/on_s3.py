"""Reads and writes folders and Delta tables on a loopback S3 server, with pyarrow and delta-rs."""

import json
import os
import sys

import pyarrow as pa
from deltalake import DeltaTable, write_deltalake
from pyarrow import dataset, fs

job = json.load(sys.stdin)
endpoint, key, secret = job["endpoint"], job["accessKeyId"], job["secretAccessKey"]
store = fs.S3FileSystem(endpoint_override=endpoint, access_key=key, secret_key=secret, region="us-east-1")
delta_options = {
    "AWS_ENDPOINT_URL": endpoint,
    "AWS_ACCESS_KEY_ID": key,
    "AWS_SECRET_ACCESS_KEY": secret,
    "AWS_REGION": "us-east-1",
    "AWS_ALLOW_HTTP": "true",
    "conditional_put": "etag",
}


def run(action, path, rows=None):
    """Takes one step, and gives the rows that it read."""
    folder = path.removeprefix("s3://")
    if action == "read parquet":
        return dataset.dataset(folder, filesystem=store, partitioning="hive").to_table().to_pylist()
    if action == "read delta":
        return DeltaTable(path, storage_options=delta_options).to_pyarrow_dataset().to_table().to_pylist()
    table = pa.Table.from_pylist(rows)
    if action == "write parquet":
        options = {"format": "parquet", "partitioning": ["k"], "partitioning_flavor": "hive"}
        dataset.write_dataset(table, folder, filesystem=store, **options)
    else:
        write_deltalake(path, table, mode="append", partition_by=["k"], storage_options=delta_options)
    return None


print(json.dumps([run(*step) for step in job["steps"]]), flush=True)
# The libraries' own threads can abort the interpreter as it shuts down.
os._exit(0)
