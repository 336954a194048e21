"""What the benchmarks share. Ours and the peer are timed in turn, so that a busy moment slows both."""

import platform
import re
import subprocess
import sys
import time
from pathlib import Path


def processor():
    info = Path("/proc/cpuinfo")
    match = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return match[1] if match else platform.processor()


def seconds(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def best_times(*functions, rounds=5):
    """The least time of each, after one call to warm up."""
    times = [[seconds(function) for function in functions] for _ in range(rounds + 1)]
    return [min(column) for column in zip(*times[1:])]


def peak_megabytes(code):
    """The peak memory of a fresh process that runs `code`."""
    report = "\nprint([line for line in open('/proc/self/status') if 'VmHWM' in line][0].split()[1])"
    output = subprocess.run([sys.executable, "-c", code + report], capture_output=True, text=True, check=True)
    return int(output.stdout.split()[-1]) * 1024 / 1e6


def report(what, measured, value, least=None, most=None, unit="x"):
    verdict = ""
    if least or most:
        goal, met = (f"at least {least}", value >= least) if least else (f"at most {most}", value <= most)
        verdict = f" ({goal}: {'met' if met else 'MISSED'})"
    print(f"{what}\n    {measured}: {value:.3g}{unit}{verdict}", flush=True)
