"""Time the intervals and the searches of the designs, in CPU seconds within one process."""

import time
from functools import partial

import optci

CURTAILED = {
    "stages": range(1, 501),
    "futility": [n // 4 - 2 if n % 4 == 0 and n >= 8 else None for n in range(1, 500)],
}
CASES = {
    "`optimal`, two stages, 105 subjects": partial(optci.solve, stages=[37, 105], futility=19),
    "the same, 500 subjects": partial(optci.solve, stages=[150, 500], futility=40),
    "the same, with 123 stops for futility": partial(optci.solve, **CURTAILED),
    "`optimal`, 100 of 500": partial(optci.solve, 100, population=500),
    "the same, 5,000 of a million": partial(optci.solve, 5000, population=10**6),
    "Simon, 0.5 against 0.3": partial(optci.two_stage_designs, p1=0.5, null=0.3, power=0.9),
    "Simon, at the limit": partial(optci.two_stage_designs, p1=0.557, null=0.5, power=0.8),
}


def main() -> None:
    """Print a row for each case, once the compiled code is loaded."""
    optci.solve(stages=[2, 4], futility=0)
    optci.solve(2, population=4)
    optci.two_stage_designs(p1=0.9, null=0.1, power=0.8)
    print("| case | time |\n|---|---|")
    for name, run in CASES.items():
        start = time.process_time()
        run()
        print(f"| {name} | {time.process_time() - start:.2g} s |", flush=True)


if __name__ == "__main__":
    main()
