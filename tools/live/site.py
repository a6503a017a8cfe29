"""Put the runtime, the library and the bundled data in the site's folder ``live``."""

import hashlib
import json
import pickle
import shutil
from collections.abc import Iterator
from pathlib import Path

import tailkit as tk
from tools.live import runtime
from tools.pages import ROOT

STATIC = Path(__file__).parent / "static"
# How each bundled data set is read, and the tail that is of interest.
DATA_SETS: dict[str, tuple[str, dict[str, object], str]] = {
    "danish": ("Danish fire claims", {}, "right"),
    "rain": ("Daily rainfall in south-west England", {}, "right"),
    "nidd": ("Floods of the River Nidd", {}, "right"),
    "melbourne": ("Daily maximum temperatures in Melbourne", {}, "right"),
    "port-pirie": ("Annual maximum sea levels at Port Pirie", {}, "right"),
    "aids": (
        "Survival after a diagnosis of AIDS, censored",
        {"column": "days", "censored": "alive=True"},
        "right",
    ),
    "bmw": ("Daily returns on BMW shares", {}, "left"),
    "dow-jones": ("Daily returns on the Dow Jones, 1980 to 2012", {"returns": True}, "left"),
    "dow-jones-2003": ("Daily returns on the Dow Jones, 2001 to 2003", {"returns": True}, "left"),
    "shakespeare": ("Shakespeare's words, up to 100 uses", {"column": 1, "counts": 2}, "right"),
}
_PACKAGES = {"chain": ("mpmath", "sympy"), "estimate": ("mpmath", "click", "tqdm")}


def _library() -> Iterator[tuple[str, bytes]]:
    """The library as it stands, the code that calls it, and the stand-ins for what is missing."""
    inside = Path(__file__).parent / "inside"
    files = [*ROOT.glob("tailkit/**/*.py"), *ROOT.glob("tailkit/**/*.csv"), *inside.glob("*.py")]
    for file in [*files, ROOT / "LICENSE"]:
        yield file.relative_to(ROOT).as_posix(), file.read_bytes()
    for file in (inside / "stand_ins").rglob("*.py"):
        yield file.relative_to(inside / "stand_ins").as_posix(), file.read_bytes()


def readings() -> Iterator[tuple[str, bytes]]:
    """The bundled data as the command reads them, since reading their dates needs pandas."""
    for name, (_, how, _) in DATA_SETS.items():
        reading = tk.read(ROOT / "data" / f"{name}.csv", **how)  # type: ignore[arg-type]
        yield f"readings/{name}.pickle", pickle.dumps((reading, "returns" in how), protocol=4)
    for name in ("README.md", "GPL-2.txt", "GPL-3.txt"):
        yield f"readings/{name}", (ROOT / "data" / name).read_bytes()


def write(folder: Path) -> None:
    """Fill the folder, or raise ``runtime.Unavailable`` and leave none."""
    shutil.rmtree(folder, ignore_errors=True)
    interpreter = runtime.interpreter()
    archives = {"numpy": runtime.numpy()}
    archives |= {name: runtime.installed(name) for names in _PACKAGES.values() for name in names}
    shutil.copytree(STATIC, folder)
    shutil.copytree(interpreter, folder / interpreter.name)
    for archive in archives.values():
        shutil.copy(archive, folder)
    for name, files in {"tailkit": _library(), "readings": readings()}.items():
        runtime.write_archive(draft := folder / f"{name}.zip", files)
        digest = hashlib.sha256(draft.read_bytes()).hexdigest()[:12]
        archives[name] = draft.replace(folder / f"{name}-{digest}.zip")

    needs = {
        "chain": ["numpy", *_PACKAGES["chain"], "tailkit"],
        "estimate": ["numpy", *_PACKAGES["estimate"], "tailkit", "readings"],
    }
    fetched = [name for name in runtime.INTERPRETER if not name.endswith(".mjs")]
    contents = {
        "interpreter": interpreter.name,
        "interpreter_bytes": sum((interpreter / name).stat().st_size for name in fetched),
        "tasks": {
            task: {archives[name].name: archives[name].stat().st_size for name in names}
            for task, names in needs.items()
        },
    }
    (folder / "contents.json").write_text(json.dumps(contents, indent=1), encoding="utf-8")
