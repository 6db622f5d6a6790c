"""An instance as a table that the reader turns back into the same instance."""

import csv
from pathlib import Path

import numpy as np

from mpkpc.model.instance import Instance
from mpkpc.plans.options import AMOUNT_ROLES

_BATCH_ROWS = 2**16


def write_delimited(instance: Instance, path: Path, delimiter: str) -> None:
    capacities = instance.capacities
    columns = (instance.periods, instance.weights, instance.profits, capacities[instance.periods])
    empty = np.flatnonzero(np.bincount(instance.periods, minlength=len(capacities)) == 0)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerow(["period", *AMOUNT_ROLES])
        for start in range(0, len(instance.periods), _BATCH_ROWS):
            batch = [column[start : start + _BATCH_ROWS].tolist() for column in columns]
            writer.writerows(zip(*batch, strict=True))
        writer.writerows((period, "", "", capacities[period]) for period in empty)
