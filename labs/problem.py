"""The problem that r16c gives an allocator, for lab 4. docs/allocators.md describes the fields."""

import json
import sys
from collections.abc import Callable
from typing import TypedDict


class Variable(TypedDict):
    name: str
    allowed: list[str]
    needs_register: bool
    spill_weight: float
    live: list[list[int]]
    interferes: list[str]
    prefers: dict[str, float]


class Problem(TypedDict):
    function: str
    registers: list[str]
    instructions: list[str]
    variables: list[Variable]


# Each variable's register, or None to spill it.
Answer = dict[str, str | None]


def run(allocate: Callable[[Problem], Answer]) -> None:
    json.dump(allocate(json.load(sys.stdin)), sys.stdout)


def free_registers(variable: Variable, answer: Answer) -> list[str]:
    """Those that it is allowed, and that no neighbour has been given so far."""
    taken = {answer.get(neighbour) for neighbour in variable["interferes"]}
    return [register for register in variable["allowed"] if register not in taken]
