"""The work model: what each operation of a search counts for.

Searches are budgeted in counted work and not in time, so that an effort always gives the same
answer. A unit of work is about a nanosecond of a current processor. Only the ratios matter: they
decide how the stages share the time. `scripts/bench_work.py` prints counted work against real time
for each stage, and so shows which rates to correct. A change here changes the answers of searches
that end with a gap, but never those of the paper's algorithms.
"""

SECOND = 1e9

# Matching a list of edges.
PER_SCANNED_EDGE = 6
PER_AUCTIONED_EDGE = 3

# Re-splitting parts, and the tabu search.
PER_RESPLIT = 50_000
PER_SUBSET_OPERATION = 3.5
PER_RANKED_WEIGHT = 4
PER_TABU_ROW = 1200
PER_TABU_PARTNER = 5
PER_TABU_SCAN = 1.5

# Multipliers for fixed rows.
PER_LAGRANGIAN_ROUND = 300_000
PER_LAGRANGIAN_WEIGHT = 40

# Column generation with whole matchings.
PER_ROUNDED_WEIGHT = 3
PER_PRICED_EDGE = 2
PER_PRICED_CHOICE = 250
PER_WEIGHT_FOR_FIRST_COLUMNS = 50
PER_CORE_ROW = 2500
PER_CORE_MATCHING = 600_000
PER_CORE_EDGE = 250
PER_MASTER_CALL = 700_000
PER_MASTER_ITERATION = 10_000
PER_MASTER_KNOT = 250
PER_KNAPSACK = 300_000
PER_KNAPSACK_CELL = 0.12

# Annealing on histograms.
PER_HISTOGRAM_MOVE = 120
PER_CYCLE_LINK = 60
PER_CROSSED_SIZE = 1 / 3
PER_OFFERED_ROW = 400

# The linear program over edges. Each simplex iteration looks at all of its columns.
PER_LP_ITERATION = 40_000
PER_LP_CELL = 10
PER_LP_COLUMN = 8

# Reduced-cost fixing, and branch and bound.
PER_FIXING = 400_000
PER_FIXED_CELL = 80
PER_FIXED_CELL_AND_ROW = 0.4
PER_PRICED_LEVEL = 0.3
PER_BRANCHING = 500_000
PER_BRANCHED_EDGE = 300
PER_BRANCHED_CELL = 30
PER_BRANCHING_OPERATION = 2.5

# Integer programs, by HiGHS's checks for an interruption.
PER_MIP_CHECK = 1_000_000
PER_MIP_COLUMN = 6000
COMPACT_MIP_FACTOR = 4
"""HiGHS runs its cuts and heuristics on the paper's program, so a check takes longer there."""
