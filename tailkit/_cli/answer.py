"""Everything that the command finds out about one column."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import tailkit as tk
from tailkit._auto.record import FEWEST
from tailkit._core.doubts import FitWarning, InputError, in_flags
from tailkit._core.results import Estimate, Quantity, other_tail
from tailkit._core.tails import Basis
from tailkit._estimate import in_time_order
from tailkit._read.reading import Reading
from tailkit._read.table import printable, quoted

# The warnings that any fit deserves.
_OF_RECORD = ("dependent", "trend", "gaps", "mixed-quantities", "piles", "outlier")

# A power law is a statement about ratios, which mean nothing where the origin is arbitrary. Then
# the values usually lie far from zero for their spread, which makes gamma small, or are named so.
_SMALL_GAMMA = 0.1
_ARBITRARY = re.compile(
    r"level|\b(stage|tide|elevation|temp|temperature|tm(in|ax)|celsius|fahrenheit|deg ?[cf])\b|°"
)


@dataclass(frozen=True)
class Question:
    """The flags that say what to estimate."""

    tail: str
    method: str
    assume: str | None
    quantile: tuple[float, ...]
    return_period: tuple[float, ...]
    per_year: float | None
    threshold: float | None
    bound: float | None
    shortfall: bool
    unit: str | None

    @property
    def given_power(self) -> bool:
        """Whether the quantiles take a power tail for granted."""
        return self.assume == "power" or self.method not in ("auto", "gev")

    @property
    def sign(self) -> int:
        """The factor that turns the fit's levels into the data's own."""
        return -1 if self.tail == "left" else 1


class Level(NamedTuple):
    """An answer, and the period or the share that it is for. A left tail's is a value of -x."""

    asked: float
    found: Quantity


@dataclass(frozen=True)
class Answer:
    file: str
    reading: Reading
    returns: bool
    question: Question
    fit: Estimate
    quantiles: list[Level]
    shortfalls: list[Level]
    return_levels: list[Level]
    basis: Basis | None  # of the return levels, if any were asked for
    remarks: tuple[FitWarning, ...]  # the command's own warnings

    @property
    def title(self) -> str:
        name = "standard input" if self.file == "-" else printable(Path(self.file).name)
        column = self.reading.column
        return f"{name}, column {column if column.isdigit() else quoted(column)}"

    @property
    def unit(self) -> str:
        return printable(self.question.unit or "").strip()

    @property
    def warnings(self) -> list[FitWarning]:
        """The estimate's, the reader's and the command's, as the command line words them."""
        named = {warning.code for warning in self.reading.warnings}  # the reader knows the column
        of_fit = [warning for warning in self.fit.warnings if warning.code not in named]
        found = (*of_fit, *self.reading.warnings, *self.remarks)
        return [FitWarning(warning.code, in_flags(warning.message)) for warning in found]

    @property
    def censored(self) -> int:
        """How many values were marked as censored."""
        flags = self.reading.censored
        return 0 if flags is None else int(flags.sum())

    @property
    def has_limits(self) -> bool:
        """Whether the fit took any value as censored, which the other methods would not."""
        return bool(self.censored) or (
            self.fit.warned("capped") and self.fit.method in ("auto", "gev")
        )

    @cached_property
    def lognormal(self) -> Any:
        """The comparison with a lognormal tail; None if the fit makes none."""
        has_one = self.fit.method == "auto" and not np.isnan(self.fit.gamma)
        return self.fit.versus_lognormal() if has_one else None

    @property
    def shows_quantiles(self) -> bool:
        """Whether quantiles were asked for, or nothing else was."""
        return bool(self.question.quantile or self.shortfalls or not self.return_levels)

    @property
    def from_maxima(self) -> bool:
        """Whether the return levels come from the annual maxima."""
        return bool(self.basis and self.basis.maxima)

    @property
    def shape(self) -> Quantity:
        """The shape of the fit that gives the first level shown."""
        if self.basis and self.basis.maxima:
            return self.fit._quantity(self.basis.maxima.shape, 0.95)
        return self.fit.shape

    @property
    def has_arbitrary_origin(self) -> bool:
        """Whether the values seem to be measured from a datum, as sea levels are."""
        names = f"{self.reading.column} {self.unit}".lower().replace("_", " ")
        is_named = not self.returns and _ARBITRARY.search(names)
        return bool(is_named or self.fit.gamma < _SMALL_GAMMA)

    @property
    def doubts_power(self) -> bool:
        """Whether the data speak against a power tail."""
        return self.fit.warned("no-power-tail") or self.fit.shape.high < 0

    @property
    def considers_power(self) -> bool:
        """Whether there is anything to say about a power tail, for or against."""
        is_apt = self.fit.method == "auto" and not (self.from_maxima or self.fit.warned("no-gamma"))
        return self.question.given_power or is_apt

    @property
    def quotes_gamma(self) -> bool:
        """Whether a power tail was asked for, or is plausible enough to give its index."""
        is_plausible = self.considers_power and not (self.doubts_power or self.has_arbitrary_origin)
        return self.question.given_power or is_plausible


def find(
    file: str, reading: Reading, returns: bool, asked: Question, remarks: list[FitWarning]
) -> Answer:
    if returns:
        _require_moves(reading, asked)
    fit = _fitted(reading, asked)
    shares = asked.quantile or (_usual_p(fit),)
    quantiles = [Level(p, fit.quantile(p)) for p in shares]
    shortfalls = [Level(p, fit.expected_shortfall(p)) for p in shares if asked.shortfall]
    remarks = remarks + [warning for p in shares for warning in other_tail(p, asked.tail)]
    basis = fit._basis(asked.per_year) if asked.return_period else None
    levels = [_return_level(fit, years, basis.per_year) for years in asked.return_period if basis]
    if basis:
        remarks += basis.doubts(list(asked.return_period))
    answer = Answer(file, reading, returns, asked, fit, quantiles, shortfalls, levels, basis, ())
    return replace(answer, remarks=(*remarks, *_below_zero(answer)))


def _fitted(reading: Reading, asked: Question) -> Estimate:
    if asked.threshold is not None and (asked.method != "auto" or asked.assume):
        raise InputError(
            "--threshold fits a generalised Pareto law by maximum likelihood. Leave out --method "
            "and --assume."
        )
    if asked.method == "gev" and (asked.assume or reading.counts is not None):
        raise InputError("--method gev fits a record's maxima. Leave out --assume and --counts.")
    if asked.method == "gev":
        return tk.gev(reading, per_year=asked.per_year, tail=asked.tail, bound=asked.bound)
    if asked.threshold is not None:
        return _above_threshold(reading, asked, asked.sign * asked.threshold)
    return tk.estimate(
        reading if reading.counts is None else replace(reading, counts=None),
        counts=reading.counts,
        tail=asked.tail,
        method=asked.method,
        assume=asked.assume,
        bound=asked.bound,
    )


def _above_threshold(reading: Reading, asked: Question, threshold: float) -> Estimate:
    """One fit, with the warnings about the record that the automatic estimate would give."""
    sample, timing = in_time_order(reading, asked.tail, "raise", bound=asked.bound)
    try:
        fit = tk.gpd_ml(sample.values, k=2, censored=sample.censored).at(threshold=threshold)
    except InputError as error:
        if error.option:
            raise
        raise InputError(
            "The values beyond that threshold have no maximum likelihood fit, as happens when they "
            "are few or tied. Choose another --threshold, or leave it out."
        ) from None
    own = fit.warnings
    if asked.tail == "left":
        reversed_sign = " The values named here have their signs reversed."
        own = tuple(
            w if w.code == "few-points" else FitWarning(w.code, in_flags(w.message) + reversed_sign)
            for w in own
        )
    found = []
    with suppress(InputError):  # the values may be too few for it
        automatic = tk.estimate(reading, tail=asked.tail, bound=asked.bound)
        found = [w for w in automatic.warnings if w.code in _OF_RECORD]
    if sample.values.max() == sample.bound:
        own = tuple(w for w in own if w.code != "capped")
    whose = " The figures here are those of the automatic estimate."
    found = [replace(w, message=w.message + whose) if w.code == "outlier" else w for w in found]
    clusters = FitWarning(
        "dependent",
        "The extreme values come in clusters, and a fit at one threshold counts each as an event. "
        "Its intervals are too narrow, and its return levels may be too extreme. Leave out "
        "--threshold to allow for that.",
    )
    warnings = (*own, *(clusters if w.code == "dependent" else w for w in found))
    return replace(fit, tail=asked.tail, warnings=warnings, _timing=timing, _bound=sample.bound)


def _return_level(fit: Estimate, years: float, per_year: float) -> Level:
    try:
        return Level(years, fit.return_level(years, per_year))
    except ValueError:
        raise InputError(
            f"--return-period {years:g}, at {per_year:g} values a year, does not reach the fitted "
            "tail. Ask for a longer period, or check --per-year."
        ) from None


def _below_zero(answer: Answer) -> list[FitWarning]:
    """A fit knows nothing of a floor at zero, as for the flow of a river."""
    shown = answer.return_levels + (answer.quantiles if answer.shows_quantiles else [])
    goes_below = answer.fit.tail == "left" and any(level.found.high > 0 for level in shown)
    if not goes_below or answer.reading.values.min() < 0:
        return []
    message = (
        "A level or its interval goes below zero, though no value does. If the quantity cannot "
        "be negative, pass --bound 0."
    )
    return [FitWarning("below-zero", message)]


def _require_moves(reading: Reading, asked: Question) -> None:
    """The tail of the falls cannot be fitted to rises, nor that of the rises to falls."""
    if asked.tail == "both" or asked.method != "auto":
        return
    moves, sign = ("falls", -1) if asked.tail == "left" else ("rises", 1)
    if (count := np.count_nonzero(sign * reading.values > 0)) < FEWEST:
        raise InputError(
            f"There are too few {moves}: {count} of the {len(reading):,} returns, where their tail "
            f"needs at least {FEWEST}. Use a longer series of prices."
        )


def _usual_p(fit: Estimate) -> float:
    """0.999, or as many more nines as it takes to reach the fitted tail."""
    for nines in range(3, 15):
        with suppress(ValueError):
            fit.quantile(p := 1 - 10.0**-nines)
            return p
    return 1 - 1e-15
