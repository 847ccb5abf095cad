"""Lab 3: loop-invariant code motion. The handout is 3-loop-motion.md.

r16 lab loop-motion python3 labs/loop_motion.py
"""

import ir
import loops


def hoist_from(loop: loops.Loop) -> None:
    """Moves what is invariant from `loop.blocks` to the end of `loop.before`."""
    # Your work starts here. `loops.defined_in` will help.


def hoist(function: ir.Function) -> None:
    for loop in loops.find(function):
        hoist_from(loop)


if __name__ == "__main__":
    ir.run(hoist)
