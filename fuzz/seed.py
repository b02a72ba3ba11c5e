"""Fill fuzz/corpus with first inputs for each target, made from the project's own samples."""

import zipfile
from pathlib import Path

FUZZ = Path(__file__).resolve().parent
STORED = FUZZ.parent / "tests/stored/version-1"
SAVED = FUZZ.parent / "crates/sched-sheets/tests/sheets/saved"
BENCHMARKS = [
    b"2 2 1.5\n2 1 1 3 2 1 2 2 4\n1 1 2 5\n",
    b"2 1\n2\n3 4 5\n1 2 3\n",
    b"3 2 2\n0 1\n2 1\n1 0 4\n2 0 4 1 2\n1 1 1\n",
    b"3 2 2\n0 1 0\n2 1 0\n1 0 4\n2 0 4 1 2\n1 1 1\n",
    b"2 2\n2 1 0 3 2 0 2 1 4\n1 1 1 5\n",
    b"instance a\n+++\nA title\n2 3\n0 4 2 5 0 6 -1 -1\n1 7 -1 -1\n+++\n",
    b"Nb of jobs, Nb of Machines\n2 2 11 12 9 8\nTimes\n4 5\n6 3\nMachines\n1 2\n2 1\n",
    b'{"operationid": 1, "productid": 1, "quantity": 2, "start_date": "2022-08-20 00:00:00.000000",'
    b' "delivery_date": "2022-12-31 00:00:00.000000", "machines": [{"id": 1, "setup_time": 1, "execution_time": 3}],'
    b' "metainfo": {"maintenances": [{"machineid": 1, "start_date": "2022-08-20 00:00:01.000000",'
    b' "end_date": "2022-08-20 00:00:05.000000"}]}, "children": [{"operationid": 2, "productid": 2, "quantity": 2,'
    b' "machines": [{"id": 2, "setup_time": 1, "execution_time": 3}]}]}',
]
SHEETS = [
    {
        "Orders": "Order,Product,Quantity,Release,Due,Priority\n1,A,2,4 Jan 27 8 am,13/01/2027,1.5\n2,B,1,46391.5,,",
        "BOM": "Product;Component;Quantity\nA;B;1,5",
        "Routings": "Product,Step,Machine,Setup,Unit time (min)\nA,1,M,1h 5min,2\nB,1,M,0:01:00,3\nB,1,N,0,1",
        "Shifts": "Machine,Days,From,To\n*,Mon-Fri,8,16:00\nN,Sun,22:00,0.25",
        "Downtime": "Machine,From,To\nM,2027-01-04 09:00,2027-01-05",
        "Dispatch": "id,machine,start,end,setup (min),quantity\n2/B/1,N,2027-01-04 06:00,2027-01-04 06:01,0,1",
    },
    {
        "Orders": "Job,Part No,Qty,Due,Status,Rank\n1,A,2.5,2027-01-08,Open,1\n1,B,4,,Closed,\n2,A,9,,,2\nTotal,,15",
        "BOM": "Level,Item,Quantity,UoM\n0,A,1,\n.1,B,2,pcs\n..2,C,0.5,kg",
        "Routings": "Product,Step,Machine,Setup (min),Unit time,Fixed time,Load,Wait,Transfer,Family,Needs,May pause\n"
        'A,1,"M, N",5,30 pcs/h,,,1 h,2,red,"2 Fitter, Jig",\n,2,V,,,2 d,,,,,,\nB,1,M,9,1 h,,3,,,blue,Fitter,no',
        "Machines": "Machine,Unlimited,Family\nM,,red\nN,,\nV,yes,",
        "Changeovers": "Machine,From,To,Time (min)\n*,*,*,10\nM,red,blue,20",
        "Resources": "Resource,Count,Tool\nFitter,2,\nJig,1,yes",
        "Shifts": "Machine,Days,From,To,Count\n*,Mo-Fr,6,16,\nFitter,Mon-Fri,6,14,2\nM,2027-01-09,8,12,",
        "Holidays": "Date,To\n2027-01-06,",
        "Stock": "Item,Quantity,Available,Lead time\nB,1,,\nC,1,2027-01-05,3 d",
        "Pins": "Operation,Machine,Start\n2/A/1,N,2027-01-19 08:00",
        "Progress": "Operation,Start,End,Done\n1/B/1,2027-01-04 06:00,,1",
    },
    {
        "Instance": "field,value\nproblem,dual-hfs\nversion,1",
        "Machines": "line,stage,machine\na,s,M\nb,t,N",
        "Times": "product,time on M,time on N\nP,1,2\nQ,3,4",
        "Setups": "machine,after,to P,to Q\nM,,1,2\nM,P,0,1\nM,Q,2,0",
        "Dispatch": "id,machine,start,end\nP,M,0,2",
    },
]


def joined(files: dict[str, bytes]) -> bytes:
    return b"".join(b"\f" + name.encode() + b"\n" + content for name, content in files.items())


def unpacked(path: Path) -> bytes:
    with zipfile.ZipFile(path) as archive:
        names = [
            name for name in archive.namelist() if not any(part in name for part in ("theme", "Thumb", "settings"))
        ]
        return joined({name: archive.read(name) for name in names})


def main() -> None:
    plans = [path for path in STORED.glob("*.schedule.json") if not path.name.startswith("workshop")]
    seeds = {
        "json": [
            (STORED / plan.name.replace(".schedule", "")).read_bytes() + b"\f" + plan.read_bytes() for plan in plans
        ],
        "benchmarks": BENCHMARKS,
        "sheets": [joined({name: text.encode() for name, text in book.items()}) for book in SHEETS],
        "workbook": [unpacked(path) for path in STORED.iterdir() if path.suffix in (".xlsx", ".ods")]
        + [unpacked(SAVED / "one-order.xlsb"), (SAVED / "one-order.xls").read_bytes()],
    }
    for target, inputs in seeds.items():
        folder = FUZZ / "corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        for number, data in enumerate(inputs):
            (folder / f"seed-{number}").write_bytes(data)


if __name__ == "__main__":
    main()
