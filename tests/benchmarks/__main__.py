"""`python -m tests.benchmarks [NAME ...]` prints the table of docs/speed.md."""

import gc
import os
import sys

# As the `epura` command does, and before numpy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from tests.benchmarks import printing, solving

BENCHMARKS = [solving.batched_forces, solving.whole_key, printing.documents, printing.issuing]

if __name__ == "__main__":
    # The peers' many modules would slow every garbage collection, on both sides.
    gc.freeze()
    print("| Work | Epura | Baseline | Ratio | Target | Result |\n|---|---|---|---|---|---|")
    for benchmark in BENCHMARKS:
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            for result in benchmark():
                print(result.row(), flush=True)
