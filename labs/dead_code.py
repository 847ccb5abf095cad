"""Lab 1: dead code. The handout is 1-dead-code.md.

r16 lab dead-code python3 labs/dead_code.py
"""

import ir


def used_values(function: ir.Function) -> set[str]:
    """The values that some instruction, terminator or edge reads."""
    operands: list[ir.Operand] = []
    for block in function["blocks"]:
        for instruction in block["instructions"]:
            operands += instruction["args"]
        operands += block["terminator"]["args"]
        for edge in block["terminator"]["edges"]:
            operands += edge["args"]
    return {operand for operand in operands if ir.is_value(operand)}


def is_dead(instruction: ir.Instruction, used: set[str]) -> bool:
    # Your work starts here.
    return False


def remove_dead_code(function: ir.Function) -> None:
    used = used_values(function)
    for block in function["blocks"]:
        block["instructions"] = [it for it in block["instructions"] if not is_dead(it, used)]


if __name__ == "__main__":
    ir.run(remove_dead_code)
