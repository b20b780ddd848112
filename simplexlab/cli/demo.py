"""simplexlab demo: the paper's method from orders to bounds, on a small mill."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence

from simplexlab.cli import options
from simplexlab.cli.output import Exit, Output, add_html
from simplexlab.columns import GenerationStep
from simplexlab.display import Block, Displayable, Heading, Name, Table, format_decimal
from simplexlab.mill import CuttingPlan, Machine, Mill, Order, cut, report
from simplexlab.rounding import BoxStep

SUMMARY = "see the whole method on a small built-in order list"

_WIDTH, _SET_LENGTH, _SHORTAGE_COST = 100, ("0.98", "1.02"), 4
_MILL = Mill([Order(45, 25), Order(36, 26), Order(31, 37), Order(14, 28)], [Machine(_WIDTH)])
_REFLECTIONS_SHOWN = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_arithmetic(parser)
    options.add_trace(parser)
    options.add_json(parser)
    add_html(parser)
    options.add_seed(parser)


def run(args: argparse.Namespace, output: Output) -> Exit:
    records: list[Displayable] = []
    pass_on = output.on_step

    def keep(record: Displayable) -> None:
        records.append(record)
        if pass_on:
            pass_on(record)

    plan = cut(
        _MILL,
        set_length=_SET_LENGTH,
        shortage_cost=_SHORTAGE_COST,
        method="box",
        arithmetic=args.arithmetic,
        seed=args.seed,
        progress=output.progress,
        on_step=keep,
    )
    output.result(*_story(plan, records), data=plan.to_dict(), on_page=plan)
    return Exit.ANSWER


def _story(plan: CuttingPlan, records: Sequence[Displayable]) -> Iterator[Block | Displayable]:
    if plan.rounding is None:  # Ctrl-C came first
        yield plan
        return
    orders = ", ".join(f"{order.demand} of width {order.width}" for order in _MILL.orders)
    yield Heading("1. The orders")
    yield (
        f"A paper machine {_WIDTH} wide is to make {orders}. A unit of run costs 1, and a unit "
        f"short costs {_SHORTAGE_COST}. The machine makes whole sets, each from r = "
        f"{_SET_LENGTH[0]} to R = {_SET_LENGTH[1]} long."
    )
    yield Heading("2. The relaxed problem, by column generation")
    yield "From one pattern for each width, a knapsack at the duals finds the best new pattern."
    yield _rounds([record for record in records if isinstance(record, GenerationStep)])
    yield "None pays any more. The final tableau, with f for a shortage and s for a slack:"
    yield plan.rounding.relaxed.tableau
    yield Heading("3. Box's method shifts x* to whole sets")
    yield from [record for record in records if isinstance(record, BoxStep)][:_REFLECTIONS_SHOWN]
    yield plan.rounding.note
    yield Heading("4. The plan")
    yield from report.shortages(plan)
    yield report.pattern_table(plan)
    yield report.totals(plan)
    yield Heading("5. The tan α bound")
    yield from plan.rounding._report()
    yield report.verdict(plan)
    yield "Next: simplexlab demo --trace shows every step, and simplexlab cut takes your orders."


def _rounds(steps: Sequence[GenerationStep]) -> Table:
    rows = [
        [
            step.number,
            format_decimal(step.objective),
            *step.duals.values(),
            Name(column.name),
            column._sum,
            step.reduced_costs[block],
        ]
        for step in steps
        for block, column in step.best.items()
    ]
    duals = [f"π {name}" for name in steps[0].duals]
    headers = ["round", "objective", *duals, "best", "pattern", "reduced cost"]
    return Table(headers, rows, align="r" * (2 + len(duals)) + "ll")
