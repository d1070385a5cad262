"""Reads every column of a folder of Parquet files on S3 with pyarrow, a batch at a time and on all threads."""

import json
import os
import sys
import time

from pyarrow import dataset, fs

job = json.loads(sys.argv[1])
start = time.perf_counter()
store = fs.S3FileSystem(
    endpoint_override=os.environ["AWS_ENDPOINT_URL"],
    access_key=os.environ["AWS_ACCESS_KEY_ID"],
    secret_key=os.environ["AWS_SECRET_ACCESS_KEY"],
    region=os.environ["AWS_REGION"],
)
data = dataset.dataset(job["path"].removeprefix("s3://"), filesystem=store, format="parquet", partitioning="hive")
rows = sum(batch.num_rows for batch in data.to_batches())
timing = {"seconds": time.perf_counter() - start} if job["timed"] else {}
print(json.dumps({"result": rows, **timing}))
