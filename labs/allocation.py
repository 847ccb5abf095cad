"""Lab 4: register allocation. The handout is 4-allocation.md.

r16 lab allocation python3 labs/allocation.py
"""

from problem import Answer, Problem, free_registers, run


def allocate(problem: Problem) -> Answer:
    answer: Answer = {}
    for variable in problem["variables"]:
        if variable["needs_register"]:
            answer[variable["name"]] = free_registers(variable, answer)[0]
        else:
            # Your work starts here.
            answer[variable["name"]] = None
    return answer


if __name__ == "__main__":
    run(allocate)
