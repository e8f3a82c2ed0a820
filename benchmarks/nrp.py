"""Prints the nrp formula of the thesis's section 11.6, which has 4^N - 1 models."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator

import click


def disjuncts(size: int, seed: int) -> Iterator[list[int]]:
    """Each equation as its left side and then the XOR's operands. A seed shuffles everything."""
    rng = random.Random(seed)
    order = list(range(1, size + 1))
    if seed:
        rng.shuffle(order)
    for missing in order:
        operands = [variable for variable in range(1, size + 1) if variable != missing]
        if seed:
            rng.shuffle(operands)
        yield [size + missing, *operands]


def formula_lines(size: int, seed: int = 0) -> Iterator[str]:
    words = [f"x{variable}" for variable in range(2 * size + 1)]
    if seed:
        words[1:] = random.Random(seed).sample(words[1:], 2 * size)
    yield "(" + " | ".join(words[1 : size + 1]) + ")"
    for left, *operands in disjuncts(size, seed):
        yield f" |\n({words[left]} = " + " ^ ".join(map(words.__getitem__, operands)) + ")"
    yield "\n"


def aiger_lines(size: int, seed: int = 0) -> Iterator[str]:
    gates: list[str] = []

    def both(first: int, second: int) -> int:
        gates.append(f"{2 * (2 * size + len(gates) + 1)} {first} {second}\n")
        return 2 * (2 * size + len(gates))

    none_holds = 1
    for variable in range(1, size + 1):
        none_holds = both(none_holds, 2 * variable + 1)
    for variables in disjuncts(size, seed):
        odd = 2 * variables[0]
        for variable in variables[1:]:
            odd = both(both(odd, 2 * variable) ^ 1, both(odd ^ 1, 2 * variable + 1) ^ 1)
        none_holds = both(none_holds, odd)
    yield f"aag {2 * size + len(gates)} {2 * size} 0 1 {len(gates)}\n"
    yield from (f"{2 * variable}\n" for variable in range(1, 2 * size + 1))
    yield f"{none_holds ^ 1}\n"
    yield from gates


@click.command(help=__doc__)
@click.argument("size", metavar="N", type=click.IntRange(2))
@click.option("--aiger", is_flag=True, help="Print ASCII AIGER.")
@click.option("--shuffle", "seed", default=0, metavar="SEED", help="Shuffle names and operands.")
def main(size: int, aiger: bool, seed: int) -> None:
    sys.stdout.writelines((aiger_lines if aiger else formula_lines)(size, seed))


if __name__ == "__main__":
    main()
