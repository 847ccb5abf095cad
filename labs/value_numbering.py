"""Lab 2: value numbering. The handout is 2-value-numbering.md.

r16 lab value-numbering python3 labs/value_numbering.py
"""

import ir

# What an instruction computes. Two with equal keys give equal results.
Key = tuple[ir.Operand, ...]


def key_of(instruction: ir.Instruction) -> Key | None:
    """None for an instruction that must run every time."""
    # Your work starts here.
    return None


def rename(operands: list[ir.Operand], same_as: dict[ir.Operand, str]) -> None:
    operands[:] = [same_as.get(operand, operand) for operand in operands]


def number_values(function: ir.Function) -> None:
    # Each value that repeats an earlier one. Once nothing uses it, r16c will remove it.
    same_as: dict[ir.Operand, str] = {}
    for block in function["blocks"]:
        available: dict[Key, str] = {}
        for instruction in block["instructions"]:
            rename(instruction["args"], same_as)
            key = key_of(instruction)
            if key is not None:
                result = instruction["results"][0]
                same_as[result] = available.setdefault(key, result)
        rename(block["terminator"]["args"], same_as)
        for edge in block["terminator"]["edges"]:
            rename(edge["args"], same_as)


if __name__ == "__main__":
    ir.run(number_values)
