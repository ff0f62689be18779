"""Writes synthetic workbooks with xlwt, and reads any with xlrd."""
import json
import random
import sys

import xlrd
import xlwt

FORMATS = ["General", "0", "0.00", "#,##0", "0%", "0.0%", "M/D/YY", "h:mm", "h:mm AM/PM", "M/D/YY h:mm",
           "dd/mm/yyyy", "[$-409]h:mm:ss", "yyyy-mm-dd hh:mm", '0 "vehs"', "[Red]0.0", "@"]
ALPHABETS = ["abc XYZ 019", "ação é ñ", "Łódź 北 a", "a🚦"]


def text(rng):
    length = rng.choice([1, 5, 20, 300, rng.choice([40, 9000])])
    alphabet = rng.choice(ALPHABETS[:3] if length > 1 else ALPHABETS)
    return "".join(rng.choices(alphabet, k=length))


def number(rng):
    return rng.choice([rng.randrange(500), rng.randrange(-2**31, 2**31), rng.randrange(-9999, 9999) / 100,
                       rng.randrange(96) / 96, 40000 + rng.randrange(9000) / 96, rng.uniform(0, 999), 202603100715])


def seeded(path, seed):
    rng = random.Random(seed)
    book = xlwt.Workbook()
    book.dates_1904 = seed % 2
    styles = [xlwt.easyxf(num_format_str=code) for code in FORMATS]
    bold = xlwt.easyfont("bold on")
    for name in ["Cars", "Ônibus", "北 3"]:
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == "Ônibus")
        sheet.write_merge(0, 1, 1, 4, text(rng))
        for r in rng.sample(range(2, 300), 40):
            row = sheet.row(r)
            for c in range(rng.randrange(20)):
                kind = rng.randrange(14)
                if kind < 8:
                    row.write(c, number(rng), rng.choice(styles))
                elif kind == 8:
                    row.write(c, text(rng))
                elif kind == 9:
                    row.set_cell_rich_text(c, ["a", (text(rng).replace("🚦", "b"), bold), "z"])
                elif kind == 10:
                    row.set_cell_boolean(c, rng.randrange(2))
                elif kind == 11:
                    row.set_cell_error(c, rng.choice([0, 7, 15, 23, 29, 36, 42]))
                elif kind == 12:
                    row.write(c, xlwt.Formula("1+1"))
    book.save(path)


def count(path, rows):
    rng = random.Random(1)
    book = xlwt.Workbook()
    clock = xlwt.easyxf(num_format_str="h:mm")
    for name in ["Cars", "Trucks", "Buses"]:
        sheet = book.add_sheet(name)
        for r in range(rows):
            sheet.write(r, 0, r % 96 / 96, clock)
            for c in range(1, 17):
                sheet.write(r, c, rng.randrange(200))
            sheet.write(r, 17, f"remark {r}")
    book.save(path)


def value(cell):
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    return cell.value


def read(path):
    book = xlrd.open_workbook(path, formatting_info=True, logfile=sys.stderr)
    sheets = []
    for sheet in book.sheets():
        cells = []
        for r in range(sheet.nrows):
            for c, cell in enumerate(sheet.row(r)):
                if cell.value != "":
                    key = book.xf_list[cell.xf_index].format_key
                    cells.append(dict(Row=r, Column=c, Value=value(cell), Format=key, Code=book.format_map[key].format_str))
        sheets.append(dict(Name=sheet.name, Cells=cells))
    return dict(Path=path, From1904=book.datemode == 1, Sheets=sheets)


command, *arguments = sys.argv[1:]
if command == "read":
    print(json.dumps([read(path) for path in arguments]))
elif command == "count":
    count(arguments[0], int(arguments[1]))
else:
    for seed, path in enumerate(arguments):
        seeded(path, seed)
