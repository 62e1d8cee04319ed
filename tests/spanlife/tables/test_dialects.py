"""Random tables, written by pandas, csv and numpy in many dialects, are read exactly or refused."""

import csv
import os
import random
import warnings

import numpy as np
import pandas as pd

from spanlife.errors import InputError
from spanlife.tables import read_record

TABLES = int(os.environ.get("SPANLIFE_RANDOM_TABLES", "300"))
NAMES = ["web", "SG{}", "Gauge {}", "Träger {}", "stress, top {}", "Girder {} (C)", "S-{}", "ch_{}"]
UNITS = {"": 1, " (MPa)": 1, " [N/mm²]": 1, "_kpa": 1e-3, " (µm/m)": 0.21, " [microstrain]": 0.21}
STAMPS = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%H:%M:%S", "%m/%d/%Y %H:%M:%S.%f"]


def random_table(pick):
    """A frame, its gauges in MPa, and whether it is to be written with headings."""
    length, headed = pick.choice([6, 9, 40]), pick.random() < 0.8
    digits, size = pick.choice([0, 1, 2, 3, 6]), pick.choice([9, 200, 3000])
    least = pick.choice([-size, 0, size / 2])
    frame, gauges = pd.DataFrame(index=range(length)), []
    clock = pick.choice(["none", "seconds", "whole", "stamps"])
    if clock == "stamps":
        stamps = pd.date_range("2024-05-13 10:00", periods=length, freq="s")
        frame[pick.choice(["time", "Timestamp", "when"])] = stamps.strftime(pick.choice(STAMPS))
    elif clock != "none":
        frame[pick.choice(["time", "t", "Zeit [s]"])] = np.arange(length) * (1 if clock == "whole" else 0.25)
    unit = pick.choice(list(UNITS)) if headed else ""
    for number in range(pick.choice([1, 1, 2, 3])):
        values = np.round([pick.uniform(least, size) for _ in range(length)], digits)
        values[2:5] = size, round(least), size  # A gauge goes to and fro.
        name = pick.choice(NAMES[bool(number) :]).format(number + 1) + unit
        frame[name] = values if digits else values.astype(int)
        gauges.append(values * UNITS[unit])
    if headed and pick.random() < 0.2:
        frame["note"] = [pick.choice(["", "train 4", "a, b", "ok; dry"]) for _ in range(length)]
    return frame, gauges, headed


def write(path, frame, headed, pick):
    separator, decimal = pick.choice([*zip(",,,;;\t\t|  ", "..,,..,..,", strict=True)])
    encoding, end = pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), pick.choice(["\n", "\r\n", "\r"])
    writer = pick.choice(["pandas", "pandas", "csv", "numpy"])
    quoting = pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    with path.open("w", encoding=encoding, newline="") as file:
        if headed and pick.random() < 0.3:
            file.write(pick.choice(["Bridge 12, span 3", "# logged at 100 Hz today", "Rate;100"]) + end)
        if writer == "numpy" and all(kind.kind in "if" for kind in frame.dtypes):
            header = separator.join(name.replace(",", "") for name in frame) * headed
            style, comments = pick.choice(["%.18e", "%.6f", "%14.6f", "%.12g"]), pick.choice(["# ", ""])
            np.savetxt(file, frame.to_numpy(), style, separator, end, header, comments=comments)
        elif writer == "csv":
            lines = csv.writer(file, delimiter=separator, lineterminator=end, quoting=quoting)
            lines.writerows([list(frame)] * headed + list(frame.itertuples(index=False)))
        else:
            options = {"index": headed and pick.random() < 0.3, "float_format": pick.choice([None, "%.6f"])}
            frame.to_csv(
                file,
                sep=separator,
                decimal=decimal,
                header=headed,
                lineterminator=end,
                quoting=quoting,
                **options,
            )


def test_a_table_is_read_exactly_or_refused(tmp_path):
    path, refused, misread = tmp_path / "random.csv", 0, []
    for seed in range(TABLES):
        pick = random.Random(seed)
        frame, gauges, headed = random_table(pick)
        write(path, frame, headed, pick)
        try:
            with warnings.catch_warnings(action="ignore"):
                read = np.array(list(read_record(path).stress.values())) / 1e6
        except InputError:
            refused += 1
            continue
        if read.shape != np.shape(gauges) or not np.allclose(read, gauges, rtol=1e-12, atol=0):
            misread.append((seed, path.read_bytes()[:200]))
    assert not misread
    assert refused < TABLES / 10
