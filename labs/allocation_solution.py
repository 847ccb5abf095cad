"""A solution to lab 4: the heaviest choose first, each the register that saves most moves."""

from problem import Answer, Problem, Variable, free_registers, run


def moves_saved(variable: Variable, register: str, answer: Answer) -> float:
    saved = 0.0
    # A place is a register, or another variable.
    for place, frequency in variable["prefers"].items():
        if register in (place, answer.get(place)):
            saved += frequency
    return saved


def best_register(variable: Variable, answer: Answer) -> str | None:
    free = free_registers(variable, answer)
    return max(free, key=lambda register: moves_saved(variable, register, answer), default=None)


def allocate(problem: Problem) -> Answer:
    answer: Answer = {}
    # Those that need a register weigh most of all, so they find one.
    for variable in sorted(problem["variables"], key=lambda it: -it["spill_weight"]):
        answer[variable["name"]] = best_register(variable, answer)
    return answer


if __name__ == "__main__":
    run(allocate)
