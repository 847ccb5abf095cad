"""A solution to lab 3: move out what has no operand from the loop, and is safe to run early."""

import ir
import loops

WRITES_MEMORY = {"store", "store.volatile", "call", "interrupt", "asm"}


def writes_memory(loop: loops.Loop) -> bool:
    for block in loop.blocks:
        if any(it["op"] in WRITES_MEMORY for it in block["instructions"]):
            return True
    return False


def can_run_early(instruction: ir.Instruction, is_memory_steady: bool) -> bool:
    """It will run even if the loop, or the branch that it is in, does not."""
    op, args = instruction["op"], instruction["args"]
    if op in ir.DIVISIONS:
        return isinstance(args[1], int) and args[1] != 0
    if op == "load":
        # A fixed address is always there to be read. A pointer might be null.
        return is_memory_steady and isinstance(args[0], str) and not ir.is_value(args[0])
    return op in ir.ARITHMETIC


def hoist_from(loop: loops.Loop) -> None:
    varying = loops.defined_in(loop)
    is_memory_steady = not writes_memory(loop)
    # Definitions come before their uses, so one walk finds whole chains.
    for block in loop.blocks:
        staying = []
        for instruction in block["instructions"]:
            is_invariant = varying.isdisjoint(instruction["args"])
            if is_invariant and can_run_early(instruction, is_memory_steady):
                loop.before["instructions"].append(instruction)
                varying.difference_update(instruction["results"])
            else:
                staying.append(instruction)
        block["instructions"] = staying


def hoist(function: ir.Function) -> None:
    for loop in loops.find(function):
        hoist_from(loop)


if __name__ == "__main__":
    ir.run(hoist)
