"""Reads and writes Arrow with pyarrow, Avro with fastavro, and workbooks with openpyxl and XlsxWriter."""

import datetime as dt
import json
import sys
from decimal import Decimal

import fastavro
import openpyxl
import pyarrow as pa
import xlsxwriter
from stored_values import stored_rows

WORDS = ["", "Zoë 🙂", "a text that is longer than twelve bytes"]
WALL = dt.datetime(2024, 3, 9, 10, 30, 0, 123000)  # noqa: DTZ001
ARROW_COLUMNS = [
    (pa.uint8(), [255]),
    (pa.uint16(), [65535]),
    (pa.uint32(), [2**32 - 1]),
    (pa.uint64(), [2**64 - 1, 1]),
    (pa.float16(), [1.5, -0.0, 2.0**-24]),
    (pa.decimal32(5, 2), [Decimal("-1.25")]),
    (pa.decimal256(38, 0), [Decimal(1 - 10**38)]),
    (pa.large_string(), WORDS),
    (pa.string_view(), WORDS),
    (pa.binary(2), [b"ab"]),
    (pa.dictionary(pa.int8(), pa.string()), WORDS),
    (pa.timestamp("ns", "Asia/Tokyo"), [-1000, 10**18]),
    (pa.timestamp("s"), [-1]),
    (pa.time32("ms"), [1234]),
    (pa.duration("ns"), [5000]),
    (pa.list_(pa.bool_(), 3), [[True, None, False]]),
    (pa.large_list(pa.struct([("a", pa.list_(pa.string_view()))])), [[], [None, {"a": WORDS}]]),
    (pa.map_(pa.int32(), pa.string()), [[(1, "a"), (2, None)]]),
    (pa.null(), []),
]


def write_arrow(path, compression, stream, count):
    columns = [pa.array(([*values, None] * count)[:count], kind) for kind, values in ARROW_COLUMNS]
    table = pa.table(columns, names=[f"c{index}" for index in range(len(columns))])
    options = pa.ipc.IpcWriteOptions(compression=compression)
    with (pa.ipc.new_stream if stream else pa.ipc.new_file)(path, table.schema, options=options) as out:
        out.write_table(table, max_chunksize=count - 3)
    return stored_rows(table.slice(count - 30))


def read_arrow(path):
    table = pa.ipc.open_file(path).read_all()
    table.validate(full=True)
    return stored_rows(table)


def copy_avro(path, copy, codec):
    """Every value goes through fastavro's own objects. Gives some of the second record."""
    with open(path, "rb") as source:
        reader = fastavro.reader(source)
        records = list(reader)
    with open(copy, "wb") as target:
        fastavro.writer(target, reader.writer_schema, records, codec=codec, sync_interval=500)
    return {name: str(records[1][name]) for name in ["big", "d38", "day", "instant", "wall", "nested"]}


def write_workbook(path, library):
    rows = [["id", "name", "price", "day", "at", "paid"], [1, "Zoë & <b>", 0.1, WALL.date(), WALL, True]]
    if library == "openpyxl":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
        return
    with xlsxwriter.Workbook(path, {"date_1904": True, "default_date_format": "dd/mm/yy"}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)


def read_workbook(path):
    sheet = openpyxl.load_workbook(path).active
    cells = [[cell.data_type, str(cell.value)] for cell in sheet[2]]
    return {"cells": cells, "isBold": sheet["A1"].font.b, "width": sheet.column_dimensions["E"].width}


print(json.dumps([globals()[name](**arguments) for name, arguments in json.load(sys.stdin)]))
