"""Every bound against brute force: `python tests/check_bounds.py [TABLES [SEED]]`."""

import sys

from support.bound_checks import check_algorithms, check_decomposition, check_methods, nasty_tables
from tqdm import tqdm


def main(count: int = 3000, seed: int = 1234) -> None:
    for case in tqdm(nasty_tables(seed, count), total=count, mininterval=10):
        check_algorithms(case)
        check_methods(case)
        check_decomposition(case)
    print(f"No false bound or proof on {count:,} tables, and the default proved them all")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
