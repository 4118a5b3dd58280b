"""actuproof scenarios: the Academy's real-world returns."""

from typing import Annotated

import typer

Workers = Annotated[int | None, typer.Option(help="Threads to use. It changes no result.")]
ChunkSize = Annotated[int | None, typer.Option(help="Paths to a task. It changes no result.")]


def command(
    paths: Annotated[int, typer.Option(help="The number of scenarios.")] = 10_000,
    years: Annotated[int, typer.Option(help="The length of each.")] = 30,
    seed: Annotated[int, typer.Option(help="The same seed gives the same scenarios.")] = 0,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="By default, standard output.")
    ] = "-",
    equity_fund: Annotated[str, typer.Option(help="US, INTL, SMALL or AGGR.")] = "US",
    bond_fund: Annotated[str, typer.Option(help="FIXED, MONEY, ITGVT or LTCORP.")] = "FIXED",
    funds: Annotated[
        str, typer.Option(metavar="A,B", help="More columns: any of those, BALANCED, or 'all'.")
    ] = "",
    monthly: Annotated[bool, typer.Option("--monthly", help="Write a row a month.")] = False,
    workers: Workers = None,
    chunk_size: ChunkSize = None,
) -> None:
    """Write gross growth of equity and bonds from the American Academy of Actuaries' model."""
    from actuproof.annuities import scenarios

    scenarios(
        paths,
        years,
        seed,
        equity_fund=equity_fund,
        bond_fund=bond_fund,
        funds=funds,
        monthly=monthly,
        output=output,
        workers=workers,
        chunk_size=chunk_size,
    )
