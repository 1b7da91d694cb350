"""Print the speed table. Each part is a module here whose `measure()` yields rows."""

from benchmarks.parts import chosen_parts

parts = chosen_parts("benchmarks.speed", ("kernels", "calculix", "solver", "fit", "curves", "logs", "paper", "startup"))
print("| What | Measured |\n|---|---|")
for part in parts:
    for row in part.measure():
        print(f"| {row.what} | {row.measured} |", flush=True)
