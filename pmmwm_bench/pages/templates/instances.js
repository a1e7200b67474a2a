// The table by instance. Only a page of its lines is drawn, however many there are.
(() => {
  const PAGE = 100;
  const { lines, entrants } = JSON.parse(document.getElementById("instance-data").textContent);
  const [header, ...rows] = lines;
  const kind = (at) => (at > 1 && entrants.includes(header[at]) ? "number entrant" : at ? "number" : "name");
  const table = document.getElementById("instances");
  const filter = document.getElementById("instance-filter");
  const more = document.getElementById("instance-more");
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const number = (cell) => (cell === "" || isNaN(cell) ? Infinity : Number(cell));
  let shown = PAGE;

  function draw() {
    const wanted = filter.value.toLowerCase();
    const chosen = rows.filter((row) => row[0].toLowerCase().includes(wanted));
    const body = document.createElement("tbody");
    for (const row of chosen.slice(0, shown)) {
      const line = body.insertRow();
      const best = Math.min(...row.slice(2).map(number));
      row.forEach((text, at) => {
        const cell = line.insertCell();
        const isBest = at > 1 && best < Infinity && number(text) === best;
        (isBest ? cell.appendChild(document.createElement("mark")) : cell).textContent = text;
        cell.className = kind(at);
      });
    }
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
  filter.oninput = draw;
  more.onclick = () => {
    shown *= 3;
    draw();
  };
  draw();
})();
