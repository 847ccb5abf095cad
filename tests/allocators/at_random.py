"""An allocator that keeps the rules, and otherwise chooses by the seed in its argument."""

import json
import random
import sys

random.seed(int(sys.argv[1]))
variables = json.load(sys.stdin)["variables"]
random.shuffle(variables)
answer = {}
for variable in sorted(variables, key=lambda it: not it["needs_register"]):
    taken = {answer.get(neighbour) for neighbour in variable["interferes"]}
    choices = [register for register in variable["allowed"] if register not in taken]
    if not variable["needs_register"]:
        choices.append(None)
    answer[variable["name"]] = random.choice(choices)
json.dump(answer, sys.stdout)
