"""r16c's IR as JSON, and what the three passes of the labs have in common.

docs/plugins.md describes the fields, and docs/ir.md the operations.
"""

import json
import sys
from collections.abc import Callable
from typing import TypedDict, TypeGuard

# A number from 0 to 65535, a value such as "%x.3", or an address such as "@table+2".
Operand = int | str


class Instruction(TypedDict):
    op: str
    results: list[str]
    args: list[Operand]


class Edge(TypedDict):
    to: str
    args: list[Operand]


class Terminator(TypedDict):
    op: str
    args: list[Operand]
    edges: list[Edge]


class Block(TypedDict):
    label: str
    params: list[str]
    instructions: list[Instruction]
    terminator: Terminator


class Function(TypedDict):
    name: str
    # The first is the entry. A definition always comes before its uses.
    blocks: list[Block]


# These compute a word from their operands, and do nothing else.
ARITHMETIC = {
    *("copy", "add", "sub", "mul", "mulhigh", "add.nsw", "sub.nsw", "mul.nsw"),
    *("and", "or", "xor", "shl", "ushr", "sshr"),
    *("eq", "ne", "ult", "ule", "slt", "sle"),
}
# So do these, except that they stop the machine if the second operand is 0.
DIVISIONS = {"udiv", "urem", "sdiv", "srem"}


def run(transform: Callable[[Function], None]) -> None:
    """Reads the module, lets `transform` change each function, and prints the module."""
    module = json.load(sys.stdin)
    for function in module["functions"]:
        transform(function)
    json.dump(module, sys.stdout)


def is_value(operand: Operand) -> TypeGuard[str]:
    return isinstance(operand, str) and operand.startswith("%")


def predecessors(function: Function) -> dict[str, list[str]]:
    """For each block, the blocks that have an edge to it."""
    found: dict[str, list[str]] = {block["label"]: [] for block in function["blocks"]}
    for block in function["blocks"]:
        for edge in block["terminator"]["edges"]:
            found[edge["to"]].append(block["label"])
    return found


def dominators(function: Function) -> dict[str, set[str]]:
    """For each block, the blocks that lie on every path to it from the entry, itself included."""
    entry, *others = [block["label"] for block in function["blocks"]]
    before = predecessors(function)
    found = {entry: {entry}}
    for label in others:
        found[label] = {entry, *others}
    # The sets only shrink, so this ends.
    has_changed = True
    while has_changed:
        has_changed = False
        for label in others:
            common = set.intersection(*(found[other] for other in before[label])) | {label}
            if common != found[label]:
                found[label] = common
                has_changed = True
    return found
