"""Small tables as Excel saves them in each language's code page."""
# ruff: noqa: RUF001, E501

import numpy as np

from support.decorations import as_csv, outcome

# Each language has its code page, some people, and some tasks.
WESTERN = {
    "Spanish": ("cp1252", "Muñoz Peña José Lucía Ibáñez Luis Marta Raúl", "Corte Diseño Revisión"),
    "French": ("cp1252", "Hélène François Zoé Benoît Noël Paul Inès Marc", "Découpe Contrôle Tri"),
    "German": ("cp1252", "Jürgen Müller Björn Weiß Käthe Anna Uwe Götz", "Fräsen Prüfen Bohren"),
    "Portuguese": (
        "cp1252",
        "João Conceição Inês André Simão Rui Ana Luís",
        "Inspeção Corte Fusão",
    ),
    "Italian": ("cp1252", "Niccolò Cantù Noè Giosuè Luca Sara Forlì Marco", "Qualità Taglio Unità"),
    "Swedish": ("cp1252", "Åsa Björk Märta Göran Håkan Erik Lena Sören", "Målning Svets Städning"),
    "Danish": ("cp1252", "Søren Bjørn Åge Kjær Mette Lars Jørgen Ida", "Skæring Maling Rengøring"),
    "Dutch": ("cp1252", "Daniël Zoë Joël René Sanne Pim Loïs Daan", "Kopiëren Lassen Zagen"),
    "Finnish": ("cp1252", "Mäkinen Väinö Päivi Yrjö Aino Eero Hämäläinen Outi", "Höyläys Pesu Työ"),
    "Icelandic": ("cp1252", "Þór Guðrún Sigríður Jón Ása Ari Björk Einar", "Suða Málun Þrif"),
}
OTHERS = {
    "Polish": ("cp1250", "Łukasz Michał Żaneta Wiśniewski Dąbek Anna Paweł Jan", "Cięcie Mycie Ładowanie"),
    "Czech": ("cp1250", "Jiří Tomáš Dvořák Věra Šárka Petr Zdeněk Eva", "Řezání Balení Čištění"),
    "Hungarian": ("cp1250", "Győző Szűcs Ernő László Éva Anna Gergő Péter", "Vágás Festés Műhely"),
    "Croatian": ("cp1250", "Kovačić Đuro Željko Marić Šime Ana Ivan Jurić", "Rezanje Čišćenje Bušenje"),
    "Turkish": ("cp1254", "Ayşe Çağrı İbrahim Gül Yılmaz Ali Doğan Ömer", "Taşıma Kesim Dikiş"),
    "Lithuanian": ("cp1257", "Rūta Eglė Šarūnas Žilvinas Kęstas Jonas Ona Aušra", "Dažymas Pjovimas Gręžimas"),
    "Russian": ("cp1251", "Иван Ольга Пётр Анна Сергей Мария Юрий Нина", "Резка Сварка Сборка"),
    "Greek": ("cp1253", "Νίκος Μαρία Γιώργος Ελένη Κώστας Άννα Σοφία Πέτρος", "Κοπή Βαφή Έλεγχος"),
    "Hebrew": ("cp1255", "דוד שרה משה רחל יוסף לאה אבי נועה", "חיתוך צביעה אריזה"),
    "Japanese": ("cp932", "佐藤 鈴木 高橋 田中 伊藤 渡辺 山本 中村", "切断 塗装 組立"),
    "Chinese": ("gb18030", "王伟 李娜 张敏 刘洋 陈静 杨磊 赵强 黄丽", "切割 喷漆 装配"),
    "Mac": ("mac_roman", "Jürgen Hélène Muñoz Zoé Björn Paul Anna José", "Découpe Prüfen Diseño"),
}  # fmt: skip
SIGNS = ("£{}", "£ {}.50", "€{}", "{} €", "–", "—")
"""How a cost is written. A dash stands for some missing edges."""


def _plain(prefix, count):
    return [f"{prefix} {at + 1}" for at in range(count)]


def with_names(rng, languages):
    """The bytes of a table with some accent, and a test of the instance that is read from them."""
    encoding, people, tasks = languages[rng.choice(list(languages))]
    rows = rng.choice(people.split(), rng.integers(2, 9), replace=False).tolist()
    columns = [*tasks.split()[: rng.integers(4)], *_plain("T", 9)][: len(rows) + 1]
    costs = rng.integers(10, 99, (len(rows), len(columns)))
    text = as_csv(rng, [["", *columns], *map(lambda name, line: [name, *line], rows, costs)])
    if text.isascii():
        return with_names(rng, languages)
    names = tuple(rows), tuple(columns)
    return text.encode(encoding), lambda found: (found.row_names, found.column_names) == names


def with_signs(rng):
    """The same for a table whose only other characters are £, € or dashes."""
    form = rng.choice(SIGNS)
    count = int(rng.choice([3, 4, 6, 12, 30]))
    costs = rng.integers(10, 99, (count, count + 1)).astype(float)
    if "{}" in form:
        cells = [[form.format(int(cost)) for cost in line] for line in costs]
        costs += 0.5 * (".50" in form)
    else:
        missing = (rng.random(costs.shape) < 0.3) & ~np.eye(*costs.shape, dtype=bool)
        missing[0, 1] = True
        cells = np.where(missing, form, costs.astype(int)).tolist()
        costs[missing] = np.inf
    lines = [[name, *line] for name, line in zip(_plain("Van", count), cells, strict=True)]
    text = as_csv(rng, [["van", *_plain("Stop", count + 1)], *lines])
    sign = form.strip("{}.50 –—")

    def is_right(found):
        return np.array_equal(found.costs, costs) and found.terms.unit.strip("…") == sign

    return text.encode(rng.choice(["cp1252", "cp1252", "mac_roman"])), is_right


KINDS = {
    "Western names": lambda rng: with_names(rng, WESTERN),
    "names in other code pages": lambda rng: with_names(rng, OTHERS),
    "£, € or dashes": with_signs,
}


def outcomes(make, count, seed, path):
    """Each table's bytes with what reading made of them."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        data, is_right = make(rng)
        path.write_bytes(data)
        yield data, outcome(path, is_right)
