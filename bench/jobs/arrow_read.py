"""Reads a Feather file into memory with pyarrow, and gives the number of rows."""

import json
import resource
import sys

from pyarrow import feather

table = feather.read_table(json.loads(sys.argv[1])["path"], memory_map=False)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
print(json.dumps({"result": table.num_rows, "peakBytes": peak}))
