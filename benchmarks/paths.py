"""The public estimators that return a path: a new one is benchmarked and checked unasked."""

import inspect

import tailkit as tk

PATHS = [
    name
    for name, member in vars(tk).items()
    if name in tk.__all__
    and inspect.isfunction(member)
    and inspect.signature(member).return_annotation is tk.Path
]
