"""Tables and lists with names as people have them, many of which the reader could mistake."""

import numpy as np

from support.decorations import as_csv, text

FIRST_NAMES = (
    "Max, Min, Ann, Bob, Zoë, Mia, Ida, Sam, Nora, Omar, Priya, Suma, Soma, Wei, Olga, Noor, Al, "
    "Maxine, Minh, Ali, Key, Mo, Dan, Kim, José, Björn, Yuki, Chidi, Aroha, Max Weber, Min Lee, "
    "Fatima, Lars, Ingrid, Tariq, Chen, Lucía, Noah, Emma, Sven, Amara, Ravi, Hana, Luca, Tomás"
)
JOB_TITLES = (
    "Temp worker, Night worker, Shift worker, Key worker, Cook, Driver, Nurse, Porter, Welder, "
    "Team lead, Cook / Cleaner, Media buyer, Supply clerk, Index editor, Crane operator, Fitter, "
    "Chief of staff, Part-timer, All-rounder, Guard, Painter, Number two, Late slot, Front row"
)
TASKS = (
    "Write code, Review code, Cut, Glue, Pack, Ship, Sand, Test, Plan, Total rebuild, Sum up, "
    "Cut key, Build index, Change name, Check ID, Media, Release, Weld, Paint, Inspect, Load, "
    "Unload, Clean, Mow, Max out, All hands, Early slot, Back row, Take notes, Drill, Polish, "
    "Deploy, Design, Invoice, Pick, Sort, Label, Weigh, Wrap, Fold, Trim, Bake, Serve, Wash up, "
    "Restock, Count stock, Call back, Fix bug, Write docs, Set up, Tear down, Prime, Tile, Dig, "
    "Pour, Sweep, Scan, File, Stack, Mix, Press, Sew, Translate, Wire"
)
PEOPLE = f"{FIRST_NAMES}, {JOB_TITLES}".split(", ")
CORNERS = "", "who", "Worker", "Name", "Crew", "Staff"


def numbers(rng, shape):
    """Round, small or repeated numbers, among which sums and extremes come by accident."""
    choices = [
        range(1, 10),
        range(5, 65, 5),
        range(10, 130, 10),
        [15, 30, 45, 60, 90],
        range(2, 60),
    ][rng.integers(5)]
    return rng.choice(list(choices), shape).astype(float)


def some(rng, names, count):
    return rng.choice(names, count, replace=False).tolist()


def _sides(rng):
    rows = int(rng.integers(3, 9))
    columns = rows + int(rng.integers(3))
    pools = [PEOPLE, TASKS.split(", ")][:: rng.choice([1, -1])]
    return some(rng, pools[0], rows), some(rng, pools[1], columns), numbers(rng, (rows, columns))


def matrix(rng):
    rows, columns, costs = _sides(rng)
    body = [[name, *map(text, line)] for name, line in zip(rows, costs, strict=True)]
    return as_csv(rng, [[rng.choice(CORNERS), *columns], *body]), costs


def edges(rng):
    rows, columns, costs = _sides(rng)
    body = [[rows[row], columns[at], text(cost)] for (row, at), cost in np.ndenumerate(costs)]
    return as_csv(rng, [["worker", "task", "minutes"], *body][rng.integers(2) :]), costs


def jobs(rng):
    count = int(rng.integers(3, 14))
    minutes = numbers(rng, count)
    body = zip(some(rng, TASKS.split(", "), count), map(text, minutes), strict=True)
    lines = [["job", "minutes"], *map(list, body)][rng.integers(2) :]
    return as_csv(rng, lines), np.where(np.eye(count), minutes, np.inf)
