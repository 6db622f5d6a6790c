"""A user's solver for instances in which every item fits. It notes each call, and misbehaves on request.

A file named `<fault>-<number of periods>` in the working directory switches a fault on.
"""

import os
import signal
import time
from pathlib import Path


def solve(task):
    periods = len(task.instance.capacities)
    with open("calls.txt", "a") as calls:
        calls.write(f"{periods} {os.getpid()}\n")

    if Path(f"die-{periods}").exists():
        print("last words", flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    if Path(f"hang-{periods}").exists():
        task.report([0])
        time.sleep(600)
    while Path(f"wait-{periods}").exists():
        time.sleep(0.02)
    if Path(f"hoard-{periods}").exists():
        hoard = []
        while len(hoard) < 500:
            hoard.append(b"x" * 10 * 2**20)
            time.sleep(0.02)
    if Path(f"work-{periods}").exists():
        for _ in range(30):
            time.sleep(0.1)
    if Path(f"fill-{periods}").exists():
        os.system("cat /dev/zero > 'my results/filler'")
    if Path(f"hide-{periods}").exists():  # the batch's first record, as NFS may
        (record,) = Path().glob("my results/runs/*/*/*/*.json")
        Path("place").write_text(str(record))
        record.rename("hidden")
    if Path(f"lie-{periods}").exists():
        return {"status": "optimal", "selected": []}
    return {"status": "optimal", "selected": range(len(task.instance.weights))}
