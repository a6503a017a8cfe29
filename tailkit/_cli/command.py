"""The command's flags, and the order in which it does its work."""

import io
import math
import os
import shlex
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

import tailkit as tk
from tailkit._cli import outputs
from tailkit._core.doubts import FitWarning, in_flags, quietly
from tailkit._estimators.rules import RULES

_EXAMPLES = """\b
Examples:
  tailkit estimate claims.csv
  tailkit estimate claims.xlsx --column Paid --report tail.html
  tailkit estimate claims.csv --column Paid --limit Limit
  tailkit estimate rain.csv --return-period 100 --per-year 365.25
  tailkit estimate flow.csv --return-period 2 --return-period 100 --unit m3/s
  tailkit estimate prices.csv --column Close --returns --tail left
  tailkit estimate words.tsv --column uses --counts words --plot tail.png
  cat sizes.txt | tailkit estimate - --json
"""
_SETTINGS = {"help_option_names": ["-h", "--help"]}
_LARGE = 20_000_000  # bytes, beyond which dates are read only if the question needs them


@click.group(epilog=_EXAMPLES, context_settings=_SETTINGS)
@click.version_option(tk.__version__, prog_name="tailkit", message="%(prog)s %(version)s")
def main() -> None:
    """Estimate how heavy the tail of your data is."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name that the terminal cannot spell
            stream.reconfigure(errors="backslashreplace")


class _Positive(click.ParamType):
    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        number = click.FLOAT.convert(value, param, ctx)
        if not 0 < number < math.inf:
            self.fail(f"{value} is not a positive, finite number.", param, ctx)
        return number


def _one_of(*names: str) -> click.Choice[str]:
    return click.Choice(names, case_sensitive=False)


class _NoticingRepeats(click.Command):
    """Keeps a warning for each flag that takes one value, and was given more than once."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(list(args))
        ctx.meta["repeats"] = [
            FitWarning(
                "repeated-flag",
                f"{flag.opts[0]} was given {order.count(flag)} times, and only the last was used"
                + ("." if flag.is_flag else f": {_without_folder(flag, values[flag.name or ''])}."),
            )
            for flag in dict.fromkeys(order)
            if isinstance(flag, click.Option) and not flag.multiple and order.count(flag) > 1
        ]
        return super().parse_args(ctx, args)


def _without_folder(flag: click.Parameter, value: object) -> str:
    """A value as a report may show it: a file has only its name."""
    return Path(str(value)).name if flag.name in ("plot", "report") else str(value)


@main.command(cls=_NoticingRepeats, epilog=_EXAMPLES)
@click.argument("file")
@click.option("--column", metavar="NAME", help="The column to use: its name, or position from 1.")
@click.option(
    "--tail",
    type=_one_of("right", "left", "both"),
    default="right",
    help="The highest values (the default), the lowest, or the largest in absolute value.",
)
@click.option("--returns", is_flag=True, help="Turn prices into log returns, in date order.")
@click.option("--counts", metavar="NAME", help="The column that says how often each value occurs.")
@click.option(
    "--where",
    metavar="NAME=VALUE",
    multiple=True,
    help="Use only the rows with this value in this column; repeatable.",
)
@click.option(
    "--limit",
    metavar="NAME",
    help="The column of limits. A value that reaches its limit is only a lower bound.",
)
@click.option(
    "--censored",
    metavar="NAME=VALUE",
    multiple=True,
    help="Rows with this value in this column hold only lower bounds; repeatable.",
)
@click.option(
    "--bound",
    type=float,
    metavar="VALUE",
    help="A limit that no value can pass: a ceiling, or with --tail left a floor.",
)
@click.option(
    "--method",
    type=_one_of("auto", "gev", *RULES),
    default="auto",
    metavar="M",
    help=f"auto (the default); gev, for annual maxima; or a published rule: {', '.join(RULES)}.",
)
@click.option(
    "--quantile",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    metavar="P",
    multiple=True,
    help="A quantile to give; repeatable. 0.999 by default, or higher if the tail starts later.",
)
@click.option("--shortfall", is_flag=True, help="Also give the mean beyond each quantile.")
@click.option(
    "--return-period",
    type=_Positive(),
    metavar="YEARS",
    multiple=True,
    help="Give the level that events pass once in so many years on average; repeatable.",
)
@click.option(
    "--per-year",
    type=_Positive(),
    metavar="N",
    help="How many values make a year; by default, taken from the dates.",
)
@click.option(
    "--assume",
    type=_one_of("power"),
    help="Let the quantiles take a power tail for granted; by default they allow for any tail.",
)
@click.option(
    "--threshold",
    type=float,
    metavar="U",
    help="Fit one generalised Pareto law beyond this value, by maximum likelihood.",
)
@click.option("--unit", metavar="TEXT", help="The unit of the values, to show beside the levels.")
@click.option("--json", is_flag=True, help="Print one JSON object in place of the summary.")
@click.option(
    "--plot",
    metavar="FILE",
    help="Write the return levels and the diagnostics: .png, .svg or .pdf.",
)
@click.option("--report", metavar="FILE.html", help="Write a self-contained page to forward.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option(
    "--decimal",
    type=_one_of("point", "comma", ".", ","),
    metavar="[point|comma]",
    help="The decimal mark, where 1,234 can be read two ways.",
)
@click.option(
    "--delimiter",
    type=_one_of("comma", "semicolon", "tab", "bar", "space", "none", *",;|"),
    metavar="NAME",
    help="Between columns: comma, semicolon, tab, bar, space or none.",
)
@click.option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250.")
@click.option(
    "--missing",
    metavar="CODE",
    multiple=True,
    help="A number or word to skip as missing; repeatable. "
    "'none' says that no other number is such a code.",
)
@click.option(
    "--totals",
    type=_one_of("drop", "keep", "running"),
    help="Drop or keep a totals row; 'running' says that the counts are a running total.",
)
@click.option(
    "--date",
    metavar="NAME",
    help="The column that dates the rows, or its parts as in Y,M,D; 'none' keeps their order.",
)
@click.option("--date-format", metavar="FORMAT", help="The form of the dates, such as %d/%m/%Y.")
def estimate(**flags: Any) -> None:  # fmt: skip
    """Estimate the tail of one column of FILE.

    FILE is CSV, TSV, one value a line, xlsx, npy or Parquet, plain or compressed, of at most
    20 million rows, 16,384 columns and 2 GB uncompressed. Give - to read standard input.
    """
    try:
        with quietly():  # the summary holds the warnings
            text = _run(_command_line(), **flags)
    except (ValueError, OSError, MemoryError) as error:
        raise click.ClickException(_explain(error)) from None
    click.echo(text)


def _run(
    command: str, file: str, json: bool, plot: str | None, report: str | None, **flags: Any
) -> str:
    # pandas and matplotlib load only now, so that --help is quick.
    from tailkit._cli import answer, summary
    from tailkit._read.pipeline import load
    from tailkit._read.table import Options

    outputs.check(file, plot, report)
    asked = answer.Question(**{f.name: flags.pop(f.name) for f in fields(answer.Question)})
    if flags["limit"] is not None and asked.tail != "right":
        raise tk.InputError(
            "--limit names upper limits, which censor only the upper tail. Leave out --tail, or "
            "mark the rows with --censored."
        )
    needs_years = bool(asked.return_period) or asked.method == "gev"
    is_large = os.path.isfile(file) and os.path.getsize(file) > _LARGE
    options = Options(
        **flags,
        rate=bool(asked.return_period) and asked.per_year is None and asked.method != "gev",
        any_dates=needs_years or report is not None or not is_large,
    )
    repeats = click.get_current_context().meta["repeats"]
    found = answer.find(file, load(file, options), options.returns, asked, repeats)
    files = {}
    if plot is not None or report is not None:
        from tailkit._cli import report as page

        if plot is not None:
            found = page.with_font_note(found)
            files[plot] = page.figure(found, Path(plot).suffix[1:].lower())
        if report is not None:
            files[report] = page.html(found, command).encode()
    text = summary.as_json(found) if json else summary.as_text(found, list(files))
    outputs.write(files)
    return text


def _command_line() -> str:
    """The command that was run, with its flags in a fixed order and its files' folders left out."""
    context = click.get_current_context()
    words = []
    for flag in context.command.params:
        value = context.params.get(flag.name or "")
        if (
            isinstance(flag, click.Option)
            and value is not None
            and value is not False
            and value != flag.default
        ):
            for one in value if flag.multiple else [value]:
                words += (
                    [flag.opts[0]] if flag.is_flag else [flag.opts[0], _without_folder(flag, one)]
                )
    file = Path(context.params["file"]).name
    file = f"./{file}" if file.startswith("-") and file != "-" else file
    return shlex.join(["tailkit", "estimate", file, *words])


def _explain(error: Exception) -> str:
    from tailkit._read.table import printable

    if isinstance(error, MemoryError):
        return "There is not enough memory for this input. Keep only the column you need."
    if isinstance(error, OSError):
        return printable(f"Cannot use {error.filename or 'the file'}: {error.strerror or error}.")
    return printable(in_flags(error))
