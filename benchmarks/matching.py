"""How long `match` takes on a long list, against a list of one line.

python benchmarks/matching.py PROJECT [LINES]
"""

import csv
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import rollbook

FRAMES = (
    "{code}",
    "Crossed roller bearing {code}, {count} pcs",
    "交叉滚子轴承 {code} {count}套",
    "Pos. {count}: Kreuzrollenlager {code}",
    "Подшипник {code} {count} шт",
    "クロスローラベアリング {slipped}",
    "bearing {size}",
    "Socket screw M{count}x25 DIN 912",
)
BUILDS = """
    SELECT order_code, concat_ws('x', bore_mm, outside_diameter_mm, width_mm)
    FROM (FROM part_orders() UNION FROM part_orders(sealed := true, clearance := 'preload', grade := 'P4'))
    JOIN parts USING (part_id) ORDER BY ALL"""


def write_list(path: Path, builds: list[tuple[str, str]], lines: int) -> None:
    """No two lines are the same, so that no answer comes from a cache."""
    chance = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("Item", "Description", "Quantity"))
        for line in range(lines):
            (code, size), count = chance.choice(builds), chance.randint(1, 40)
            slipped = code[1] + code[0] + code[2:]
            text = chance.choice(FRAMES).format(code=code, size=size, count=count, slipped=slipped)
            writer.writerow((line, f"#{line:06} {text}", count))


def cpu_seconds(*arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-c", "from rollbook.cli.main import main; main()", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(project: str, lines: str = "10000") -> None:
    with rollbook.Warehouse(project) as warehouse:
        builds = warehouse.connection.execute(BUILDS).fetchall()
    with tempfile.TemporaryDirectory() as folder:
        path, sheet, base = Path(folder, "list.csv"), Path(folder, "out.xlsx"), 0.0
        for count, options in ((1, ["--json"]), (int(lines), ["--json"]), (int(lines), ["--output", str(sheet)])):
            write_list(path, builds, count)
            seconds = cpu_seconds("-C", project, "match", path, *options)
            base = base or seconds
            print(f"{count:7,} lines {options[0]:8} {seconds:5.1f} CPU s, {seconds / base:4.1f} times one line")


if __name__ == "__main__":
    main(*sys.argv[1:])
