"""Finds the natural loops of a function, for lab 3.

A back edge is one to a block that dominates it, the header. The loop is the header, and every
block that can reach a back edge without going through the header.
"""

from dataclasses import dataclass

import ir


@dataclass
class Loop:
    blocks: list[ir.Block]
    # The header's immediate dominator. What is added to its end runs before the loop.
    before: ir.Block


def find(function: ir.Function) -> list[Loop]:
    """Inner loops come before those around them."""
    dominators = ir.dominators(function)
    predecessors = ir.predecessors(function)
    loops = []
    for header, before_header in predecessors.items():
        work = [label for label in before_header if header in dominators[label]]
        if not work:
            continue
        body = {header}
        while work:
            label = work.pop()
            if label not in body:
                body.add(label)
                work += predecessors[label]
        above = [it for it in function["blocks"] if it["label"] in dominators[header] - {header}]
        nearest = max(above, key=lambda block: len(dominators[block["label"]]))
        loops.append(Loop([it for it in function["blocks"] if it["label"] in body], nearest))
    return sorted(loops, key=lambda loop: len(loop.blocks))


def defined_in(loop: Loop) -> set[ir.Operand]:
    values: set[ir.Operand] = set()
    for block in loop.blocks:
        values.update(block["params"])
        for instruction in block["instructions"]:
            values.update(instruction["results"])
    return values
