"""A solution to lab 2: reuse a result if its block dominates the one that wants it."""

from dataclasses import dataclass

import ir

COMMUTATIVE = {"add", "add.nsw", "mul", "mul.nsw", "mulhigh", "and", "or", "xor", "eq", "ne"}

# What an instruction computes. Two with equal keys give equal results.
Key = tuple[ir.Operand, ...]


@dataclass
class Computed:
    value: str
    block: str


def key_of(instruction: ir.Instruction) -> Key | None:
    """None for an instruction that must run every time."""
    op, args = instruction["op"], instruction["args"]
    # A division is safe here: had the first one faulted, the second would not be reached.
    if op not in ir.ARITHMETIC and op not in ir.DIVISIONS:
        return None
    return (op, *(sorted(args, key=str) if op in COMMUTATIVE else args))


def rename(operands: list[ir.Operand], same_as: dict[ir.Operand, str]) -> None:
    operands[:] = [same_as.get(operand, operand) for operand in operands]


def number_values(function: ir.Function) -> None:
    dominators = ir.dominators(function)
    computed: dict[Key, list[Computed]] = {}
    same_as: dict[ir.Operand, str] = {}
    for block in function["blocks"]:
        label = block["label"]
        for instruction in block["instructions"]:
            rename(instruction["args"], same_as)
            key = key_of(instruction)
            if key is None:
                continue
            result = instruction["results"][0]
            for earlier in computed.setdefault(key, []):
                if earlier.block in dominators[label]:
                    same_as[result] = earlier.value
                    break
            else:
                computed[key].append(Computed(result, label))
        rename(block["terminator"]["args"], same_as)
        for edge in block["terminator"]["edges"]:
            rename(edge["args"], same_as)


if __name__ == "__main__":
    ir.run(number_values)
