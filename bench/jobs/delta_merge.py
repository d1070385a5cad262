"""Merges a folder of changes into a table with delta-rs, and gives the numbers of updated and inserted rows."""

import json
import os
import resource
import sys

import pyarrow.parquet as pq
from deltalake import DeltaTable

job = json.loads(sys.argv[1])
merge = DeltaTable(job["path"]).merge(pq.read_table(job["changes"]), "t.id = s.id", source_alias="s", target_alias="t")
metrics = merge.when_matched_update_all().when_not_matched_insert_all().execute()
result = [metrics["num_target_rows_updated"], metrics["num_target_rows_inserted"]]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
print(json.dumps({"result": result, "peakBytes": peak}), flush=True)
# The library's threads can abort the interpreter while it shuts down.
os._exit(0)
