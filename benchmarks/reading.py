"""How the command's cost on ten million rows compares with pandas.read_csv plus the estimate.

A space-separated file is compared instead with the command on the same values as CSV.

Each side runs in a fresh process, so both pay for starting Python. Where the system does not
report the use of resources, as on Windows, the times are wall-clock ones and the memory is NaN.
"""

import gzip
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# For each kind of file: the command's flags, and what a pandas user would write.
CASES = {
    "one column": ([], "pd.read_csv(file)['Paid']"),
    "four columns": (["--column", "Paid"], "pd.read_csv(file)['Paid']"),
    "German, with thousands points": (
        ["--column", "Paid"],
        "pd.read_csv(file, sep=';', decimal=',', thousands='.')['Paid']",
    ),
    "gzip": ([], "pd.read_csv(file, compression='gzip')['Paid']"),
    "dated prices, newest first": (
        ["--returns"],
        "np.diff(np.log(pd.read_csv(file, parse_dates=['Time']).sort_values('Time')['Close']))",
    ),
}
# For each space-separated file: the form of a row, and the share of rows whose Paid is blank.
SPACED = {
    "spaces, against CSV": ("{} {} {} {}", 0),
    "aligned columns, against CSV": ("{:>8} {:>5} {:>12} {:<6}", 0),
    "spaces with gaps, against CSV": ("{} {} {} {}", 0.1),
    "aligned columns with gaps, against CSV": ("{:>8} {:>5} {:>12} {:<6}", 0.1),
}
# A child inherits its parent's peak memory, so a small process in between does the measuring.
_METER = """
import subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
try:
    import resource
except ImportError:
    print(time.perf_counter() - start, "nan")
else:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""
_BLOCK = 500_000


def _write(case: str, file: Path, rows: int) -> None:
    rng, level = np.random.default_rng(1), 0.0
    german = str.maketrans(",.", ".,")
    opener: Any = partial(gzip.open, compresslevel=1) if case == "gzip" else open
    with opener(file, "wt", encoding="utf-8") as out:
        for start in range(0, rows, _BLOCK):
            i = np.arange(start, min(start + _BLOCK, rows))
            paid = (1000 * rng.pareto(2, i.size)).tolist()
            if case == "four columns":
                header = "Claim,Year,Region,Paid"
                lines = [f"{j},{2000 + j % 20},R{j % 9},{x:.2f}" for j, x in enumerate(paid, start)]
            elif case.startswith("German"):
                header = "Claim;Paid"
                lines = [f"{j};{x:,.2f}".translate(german) for j, x in enumerate(paid, start)]
            elif case.startswith("dated"):
                logs = level + np.cumsum(1e-4 * rng.standard_t(3, i.size))
                times = (np.datetime64("2020-01-01T00:00:00") - i).astype(str).tolist()
                header, level = "Time,Close", logs[-1]
                lines = [f"{t},{p:.6f}" for t, p in zip(times, 100 * np.exp(logs), strict=True)]
            else:
                header, lines = "Paid", list(map(repr, paid))
            out.write("\n".join([header] * (start == 0) + lines) + "\n")


def _write_table(form: str, gaps: float, file: Path, rows: int) -> None:
    """Four columns in this form. The values are the same in every form."""
    rng = np.random.default_rng(1)
    with file.open("w", encoding="utf-8") as out:
        out.write(form.format("Claim", "Year", "Paid", "Region") + "\n")
        for start in range(0, rows, _BLOCK):
            size = min(_BLOCK, rows - start)
            paid = [f"{x:.2f}" for x in 1000 * rng.pareto(2, size)]
            for i in np.flatnonzero(rng.random(size) < gaps):
                paid[i] = ""
            cells = ((j, 2000 + j % 20, x, f"R{j % 9}") for j, x in enumerate(paid, start))
            out.writelines(form.format(*row) + "\n" for row in cells)


def _cost(arguments: list[str]) -> tuple[float, float]:
    """The CPU seconds, and the peak bytes of memory, of a Python process."""
    command = [sys.executable, "-c", _METER, sys.executable, *arguments]
    seconds, peak = subprocess.check_output(command).split()
    return float(seconds), float(peak)


def _command(file: Path, flags: list[str]) -> list[str]:
    return ["-m", "tailkit", "estimate", str(file), *flags]


def _prepare(case: str, file: Path, rows: int) -> tuple[list[str], list[str]]:
    """Write a case's file, and give Python's arguments for the command and for its yardstick."""
    if case in SPACED:
        form, gaps = SPACED[case]
        twin = file.with_name("twin.csv")
        _write_table(form, gaps, file, rows)
        _write_table("{},{},{},{}", gaps, twin, rows)
        return _command(file, ["--column", "Paid"]), _command(twin, ["--column", "Paid"])
    flags, by_hand = CASES[case]
    _write(case, file, rows)
    script = f"import numpy as np, pandas as pd, tailkit; file = {str(file)!r}\n"
    return _command(file, flags), ["-c", f"{script}tailkit.estimate({by_hand})"]


def measure(
    rows: int = 10_000_000, cases: Iterable[str] = (*CASES, *SPACED), repeats: int = 1
) -> pd.DataFrame:
    """For each kind of file: both CPU times, their ratio and the command's peak memory."""
    results = {}
    for case in cases:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "data.csv")
            command, yardstick = _prepare(case, file, rows)
            # They take turns, since a machine's speed drifts.
            turns = [(*_cost(yardstick), *_cost(command)) for _ in range(repeats)]
            theirs, _, ours, _ = np.min(turns, axis=0)
            *_, peak = np.max(turns, axis=0)
            results[case] = {
                "file_mb": file.stat().st_size / 1e6,
                "tailkit_s": ours,
                "yardstick_s": theirs,
                "ratio": ours / theirs,
                "peak_gb": peak / 1e9,
            }
    return pd.DataFrame.from_dict(results, orient="index").rename_axis("case")


if __name__ == "__main__":
    print(measure().round(2).to_string())
