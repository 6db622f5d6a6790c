"""Solvers that misbehave, each in one way, for the instance in `INSTANCE`."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

from mpkpc import Instance

INSTANCE = Instance(periods=[0, 0, 1], weights=[4, 3, 8], profits=[5, 4, 20], capacities=[5, 6])
OPTIMAL = {"status": "optimal", "selected": [1, 2]}


def named(function):
    return f"{__file__}:{function}"


def answers(task):
    print("a line for the log")
    return task.options.get("answer", OPTIMAL)


def ignores_its_limit(task):
    """Deaf to signals, holding the GIL, and with a process of its own."""
    for signal_number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(signal_number, signal.SIG_IGN)
    helper = subprocess.Popen(["sleep", "300"])
    task.report([0], bound=29)
    task.report([2], bound=25)
    print("a line for the log")
    if "pids" in task.options:
        scratch = Path(task.options["pids"] + ".partial")
        scratch.write_text(json.dumps([os.getpid(), helper.pid]))
        scratch.rename(task.options["pids"])
    sum(range(10**11))


def floods_with_reports(task):
    while True:
        task.report([2])


def hoards_memory(task):
    task.report([2])
    hoard = []
    for _ in range(100):
        hoard.append(b"x" * 10 * 2**20)
        time.sleep(0.02)
    return OPTIMAL


def spikes_in_memory(task):
    megabytes = 200 if task.variant == "binary" else 0
    print(len(b"x" * megabytes * 2**20))
    return OPTIMAL


def raises(task):
    return 1 / 0


def exits(task):
    os._exit(0)


def segfaults_beside_a_fork(task):
    """The fork keeps the connection to the supervisor open."""
    if os.fork() == 0:
        time.sleep(300)
    os.kill(os.getpid(), signal.SIGSEGV)


def wraps_a_program(task):
    """Runs program.c in a session of its own, and through a shell that leaves it an orphan if asked."""
    task.report([2], statistics={"stage": "early"})
    command = task.options["command"]
    command = ["sh", "-c", '"$@" &', "sh", *command] if task.options.get("orphan") else command
    program = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)
    Path(task.options["pid"]).write_text(program.stdout.readline())
    if task.options.get("leaves_it"):
        return OPTIMAL
    printed = program.communicate()[0]
    if printed and task.options.get("raises"):
        task.report(list(map(int, printed.split())))
        raise RuntimeError("the program was killed")
    return OPTIMAL | {"statistics": {"stage": "late"}}


def reports_on_sigterm(task):
    signal.signal(signal.SIGTERM, lambda *_: (task.report([1, 2]), os._exit(1)))
    time.sleep(300)


def answers_badly_on_sigterm(task):
    task.report([2], bound=29)
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
    signal.sigwait([signal.SIGTERM])
    return {"status": "optimal", "selected": task.options["selected"]}


def forks_workers(task):
    """They share its 100 MB."""
    shared = b"x" * 100 * 2**20
    for _ in range(4):
        if os.fork() == 0:
            time.sleep(0.5)
            os._exit(0)
    for _ in range(4):
        os.wait()
    return OPTIMAL if shared else None


def starts_workers(task):
    """Five programs read 60 MB each: of one file that they all map, or else of their own."""
    code = (
        "import mmap, sys\n"
        "data = mmap.mmap(0, 0, prot=mmap.PROT_READ) if sys.argv[1] == 'True' else sys.stdin.buffer.read()\n"
        "print(sum(data[::4096]), flush=True)\n"
        "import signal; signal.pause()"
    )
    for _ in range(5):
        with open(task.options["file"], "rb") as file:
            command = [sys.executable, "-S", "-c", code, str(task.options["is_shared"])]
            subprocess.Popen(command, stdin=file, stdout=subprocess.PIPE).stdout.readline()
    time.sleep(0.5 if task.options["is_shared"] else 300)
    return OPTIMAL


def behaves_by_instance(task):
    """The last capacity says what it does."""
    behaviour = task.instance.capacities[-1]
    print(f"behaviour {behaviour}")
    task.options.pop("once")
    task.report([2], statistics={"pid": os.getpid()})
    if behaviour == 7:
        os._exit(3)
    if behaviour == 8:
        time.sleep(300)
    if behaviour == 9:
        threading.Thread(target=time.sleep, args=(300,), daemon=True).start()
    if behaviour == 10:
        subprocess.Popen(["sleep", "300"])
    return {"status": "feasible", "selected": [2], "statistics": {"pid": os.getpid()}}


def reports_as_told(task):
    """Each step is a selection to report, or seconds to sleep. The last is the answer."""
    *steps, selected = task.options["steps"]
    for step in steps:
        task.report(step) if isinstance(step, list) else time.sleep(step)
    return {"status": "feasible", "selected": selected}


def asks_for_too_much(task):
    task.report([2])
    return bytes(2**62)


def prints_without_end(task):
    print("the first line")
    subprocess.run("yes | head -c 20000000", shell=True)
    print("the last line")
    return OPTIMAL if task.options.get("returns") else subprocess.run("yes")


def waits_for_a_file(task):
    """Notes each call, and ends once the file `go` exists. It may keep its limit by its own timer."""
    folder, started = Path(task.options["folder"]), time.monotonic()
    with (folder / "calls").open("a") as calls:
        print(os.getpid(), file=calls)
    while not (folder / "go").exists():
        time.sleep(0.01)
    if task.options.get("removes_it"):
        (folder / "go").unlink()
    if task.options.get("has_timer") and time.monotonic() - started > task.time_limit:
        return {"status": "time_limit", "selected": []}
    if task.options.get("answers_once") and len((folder / "calls").read_text().split()) > 1:
        os._exit(1)
    return OPTIMAL
