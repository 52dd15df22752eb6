"""`python -m tests.benchmarks [NAME ...]` prints the table of docs/speed.md."""

import gc
import os
import sys

import django

# As the `epura` command does, and before numpy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.benchmarks import printing, publishing, solving, submitting  # noqa: E402

BENCHMARKS = [
    solving.batched_forces,
    solving.whole_key,
    printing.documents,
    printing.issuing,
    submitting.submitting,
    publishing.large_class,
    publishing.two_workers,
]

if __name__ == "__main__":
    # The peers' many modules would slow every garbage collection, on both sides.
    gc.freeze()
    print("| Work | Epura | Baseline | Ratio | Target | Result |\n|---|---|---|---|---|---|")
    for benchmark in BENCHMARKS:
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            for result in benchmark():
                print(result.row(), flush=True)
