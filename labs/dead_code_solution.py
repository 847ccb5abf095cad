"""A solution to lab 1: mark what is needed, and sweep away the rest."""

import ir


def is_removable(instruction: ir.Instruction) -> bool:
    """Whether it matters only for its result. A division that might fault matters for more."""
    if instruction["op"] in ir.DIVISIONS:
        divisor = instruction["args"][1]
        return isinstance(divisor, int) and divisor != 0
    return instruction["op"] in ir.ARITHMETIC or instruction["op"] == "load"


def mark(function: ir.Function) -> set[str]:
    """The values that something with an effect needs, at first hand or through others."""
    params = {block["label"]: block["params"] for block in function["blocks"]}
    made_from: dict[str, list[ir.Operand]] = {}
    work: list[ir.Operand] = []
    for block in function["blocks"]:
        for instruction in block["instructions"]:
            if is_removable(instruction):
                made_from[instruction["results"][0]] = instruction["args"]
            else:
                work += instruction["args"]
        work += block["terminator"]["args"]
        # An edge's argument is needed only if its parameter is.
        for edge in block["terminator"]["edges"]:
            for param, argument in zip(params[edge["to"]], edge["args"]):
                made_from.setdefault(param, []).append(argument)

    needed: set[str] = set()
    while work:
        operand = work.pop()
        if ir.is_value(operand) and operand not in needed:
            needed.add(operand)
            work += made_from.get(operand, [])
    return needed


def sweep(function: ir.Function, needed: set[str]) -> None:
    params = {block["label"]: block["params"] for block in function["blocks"]}
    for block in function["blocks"]:
        block["instructions"] = [
            it for it in block["instructions"] if not is_removable(it) or it["results"][0] in needed
        ]
        for edge in block["terminator"]["edges"]:
            pairs = zip(params[edge["to"]], edge["args"])
            edge["args"] = [argument for param, argument in pairs if param in needed]
    # The entry's parameters are the function's, which its callers go on passing.
    for block in function["blocks"][1:]:
        block["params"] = [param for param in block["params"] if param in needed]


def remove_dead_code(function: ir.Function) -> None:
    sweep(function, mark(function))


if __name__ == "__main__":
    ir.run(remove_dead_code)
