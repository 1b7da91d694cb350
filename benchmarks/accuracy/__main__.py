"""Print the accuracy tables. Each part is a module here whose `table()` yields rows, the first being the heading."""

from benchmarks.parts import chosen_parts

PARTS = (
    "plates",
    "curves",
    "tension",
    "selection",
    "foam",
    "tpu",
    "bands",
    "tissue",
    "simulated_tissue",
    "fibre_plates",
    "elastic_fiber",
    "history",
)

for part in chosen_parts("benchmarks.accuracy", PARTS):
    for number, row in enumerate(part.table()):
        print(f"| {' | '.join(row)} |" + ("" if number else "\n" + "|---" * len(row) + "|"), flush=True)
    print()
