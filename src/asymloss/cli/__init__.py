"""The command line. Each command imports what it needs, so that --help is quick."""

import atexit
import gc
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from asymloss.errors import AsymlossError

app = typer.Typer(
    help="Is this forecast optimal, and under which loss?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

File = Annotated[Path, Argument(metavar="FILE", help="A CSV, TSV, xlsx or xls file.")]
RunFolder = Annotated[Path, Argument(metavar="RUN", help="A folder like figures/bundled.")]
Date = Annotated[
    str | None,
    Option(metavar="COL", help="The date column, YEAR,QUARTER or none. By default it is found."),
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The sheet, if several would fit.")]
DayFirst = Annotated[
    bool | None, Option("--day-first/--month-first", help="How to read 01/02/1999.")
]
LossName = Annotated[
    str,
    Option(
        "--loss",
        metavar="LOSS",
        help="mse, mae, propmse, linex:A, linlin:A,B or quadquad:A,B. A positive A in linex, or "
        "A above B, makes forecasts that are too low cost more.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random draws.")]


@app.command()
def evaluate(
    file: File,
    actual: Annotated[str, Option(metavar="COL", help="The outcomes.")],
    forecast: Annotated[
        list[str], Option(metavar="COL", help="Forecasts, in the row of their outcome. Repeatable.")
    ],
    date: Date = None,
    horizon: Annotated[
        list[int] | None, Option(metavar="H...", help="One for all forecasts, or one for each.")
    ] = None,
    loss: LossName = "mse",
    lags: Annotated[int | None, Option(metavar="L", help="Newey-West lags.")] = None,
    bootstrap: Annotated[int | None, Option(metavar="B", help="Bootstrap draws, like 999.")] = None,
    seed: Seed = 0,
    as_json: Json = False,
    html: Annotated[Path | None, Option(metavar="OUT", help="Also write a page.")] = None,
    sheet: Sheet = None,
    day_first: DayFirst = None,
) -> None:
    """Test whether forecasts are optimal, and under which loss."""
    from asymloss.cli import evaluation, terminal
    from asymloss.sources.table import read_table

    terminal.refuse_to_overwrite(html, file)
    table = read_table(file, [actual, *forecast], date=date, sheet=sheet, day_first=day_first)
    result = evaluation.run(table, horizon or [1], loss, lags, bootstrap, seed)
    evaluation.report(result, file.name, as_json, html)


@app.command()
def forecast(
    file: File,
    column: Annotated[str, Option(metavar="COL", help="The series to forecast.")],
    model: Annotated[str, Option(metavar="garch|markov|acd", help="ACD needs a linex loss.")],
    loss: LossName = "mse",
    date: Date = None,
    horizon: Annotated[int, Option(metavar="H", help="Steps ahead.")] = 1,
    backtest: Annotated[
        int | None, Option(metavar="N", help="Forecast each of the last N periods from its past.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="CSV", help="Where to write. A backtest goes to FILE-backtest.csv here."),
    ] = None,
    ar_lags: Annotated[int, Option(metavar="P", help="Lags in the garch or acd model.")] = 1,
    seed: Seed = 0,
    as_json: Json = False,
    sheet: Sheet = None,
    day_first: DayFirst = None,
) -> None:
    """Give the optimal forecast under a loss, beside the conditional mean."""
    from asymloss.cli import forecasts, terminal
    from asymloss.sources.table import read_table

    if backtest is not None:
        out = out or Path(f"{file.stem}-backtest.csv")
    terminal.refuse_to_overwrite(out, file)
    series = read_table(file, [column], date=date, sheet=sheet, day_first=day_first)[column]
    options = {"model": model, "loss": loss, "horizon": horizon, "ar_lags": ar_lags, "seed": seed}
    forecasts.run(series, options, backtest, out, as_json)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def replicate(
    context: typer.Context,
    out: Annotated[Path, Option(metavar="DIR", help="The one folder that is written to.")],
) -> None:
    """Rebuild the five papers. Other arguments are settings (vintage=paper) or Snakemake's."""
    from asymloss.runs import launch

    raise typer.Exit(launch.replicate(out, context.args))


@app.command()
def compare(
    runs: Annotated[list[Path], Argument(metavar="RUN RUN...", help="Folders under figures/.")],
    html: Annotated[Path, Option("--html", "--out", metavar="OUT", help="The page.")] = Path(
        "comparison.html"
    ),
) -> None:
    """Show how data, estimates and conclusions differ between runs."""
    from asymloss.cli import comparison

    comparison.run(runs, html)


@app.command()
def verify(run: RunFolder) -> None:
    """Check every file of a run against its manifest."""
    from asymloss.cli import audit

    raise typer.Exit(audit.verify(run))


@app.command()
def explain(
    run: RunFolder, target: Annotated[str, Argument(help="A ledger id, or a file of the run.")]
) -> None:
    """Trace a number or an exhibit back to the raw data."""
    from asymloss.cli import audit

    audit.explain(run, target)


def _one_horizon_each(arguments: Sequence[str]) -> list[str]:
    """Typer has no option with several values: turn --horizon 1 2 and 1,2 into repeats."""
    words: list[str] = []
    for word in arguments:
        if re.fullmatch(r"\d+(,\d+)*", word) and "--horizon" in words[-2:]:
            words = words[:-1] if words[-1] == "--horizon" else words
            words += [part for step in word.split(",") for part in ("--horizon", step)]
        else:
            words.append(word)
    return words


def main() -> None:
    arguments = sys.argv[1:]
    # Collecting garbage while the numerical libraries load, and again at exit, is a fifth of a
    # short command's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        app(
            _one_horizon_each(arguments) if arguments[:1] == ["evaluate"] else arguments, "asymloss"
        )
    except AsymlossError as error:
        from asymloss.cli.terminal import printable

        sys.exit(f"Error: {printable(str(error))}")
