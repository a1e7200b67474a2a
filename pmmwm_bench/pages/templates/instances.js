// The table by instance. Only a page of its lines is drawn, however many there are.
(() => {
  const PAGE = 100;
  const { lines, summaries, best, entrants } = JSON.parse(document.getElementById("instance-data").textContent);
  const [header, ...rows] = lines;
  const footer = rows.splice(rows.length - summaries);
  for (const row of rows) row.best = new Set();
  for (const [row, column] of best) rows[row].best.add(column);
  const isAnEntrants = (heading) => [heading, heading.replace(/ (best|mean|sd)$/, "")].some((name) => entrants.includes(name));
  const kind = (at) => (at > 2 && isAnEntrants(header[at]) ? "number entrant" : at ? "number" : "name");
  const table = document.getElementById("instances");
  const filter = document.getElementById("instance-filter");
  const more = document.getElementById("instance-more");
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const number = (cell) => (cell === "" || isNaN(cell) ? Infinity : Number(cell));
  let shown = PAGE;

  function fill(line, row) {
    row.forEach((text, at) => {
      const cell = line.insertCell();
      (row.best?.has(at) ? cell.appendChild(document.createElement("mark")) : cell).textContent = text;
      cell.className = kind(at);
    });
  }

  function draw() {
    const wanted = filter.value.toLowerCase();
    const chosen = rows.filter((row) => row[0].toLowerCase().includes(wanted));
    const body = document.createElement("tbody");
    for (const row of chosen.slice(0, shown)) fill(body.insertRow(), row);
    table.tBodies[0].replaceWith(body);
    more.hidden = chosen.length <= shown;
    more.textContent = `Show more (${shown} of ${chosen.length} shown)`;
  }

  const headings = table.createTHead().insertRow();
  header.forEach((text, at) => {
    const heading = headings.appendChild(document.createElement("th"));
    heading.className = kind(at);
    heading.appendChild(document.createElement("button")).textContent = text;
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings.cells) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      rows.sort((a, b) => sign * (at ? number(a[at]) - number(b[at]) || 0 : byName(a[0], b[0])));
      draw();
    };
  });
  for (const row of footer) fill(table.createTFoot().insertRow(), row);
  filter.oninput = draw;
  more.onclick = () => {
    shown *= 3;
    draw();
  };
  draw();
})();
