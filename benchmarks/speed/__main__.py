"""Print the speed table. Each part is a module here whose `measure()` yields rows."""

from benchmarks.parts import chosen_parts

parts = chosen_parts("benchmarks.speed", ("kernels", "calculix", "solver", "fit", "logs", "paper", "startup"))
print("| What | Measured | Target | Met |\n|---|---|---|---|")
for part in parts:
    for row in part.measure():
        met = ("yes" if row.met else "no") if row.target else ""
        print(f"| {row.what} | {row.measured} | {row.target} | {met} |", flush=True)
