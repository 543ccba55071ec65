// Sorts a table by the column whose heading is chosen: best first, and then the reverse.
// What is unsettled or empty always stays at the worst end.
"use strict";
{
  const SETTLED = 0, UNSETTLED = 1, EMPTY = 2;
  const FIGURE = /^[*>]?(-?[\d,]*\.?\d+(?:e-?\d+)?)(%?)/;
  const BRACKET = /\((\d+)\)/;

  // A span such as "6.3 to 8.2" counts as its worse end.
  const figure = (cell, sign) => {
    const ends = cell.textContent.split(" to ").map((end) => FIGURE.exec(end.trim()));
    if (!ends[0]) return [EMPTY, 0];
    const values = ends.filter(Boolean).map(
      ([, digits, percent]) => (sign * digits.replaceAll(",", "")) / (percent ? 100 : 1),
    );
    // Of equal scores, the one with the thinner evidence in brackets is the worse.
    const evidence = (BRACKET.exec(cell.textContent)?.[1] ?? 0) / 1000;
    const state = cell.classList.contains("unsettled") ? UNSETTLED : SETTLED;
    return [state, Math.max(...values) - evidence];
  };

  const words = (cell) => [/^-?$/.test(cell.textContent) ? EMPTY : SETTLED, cell.textContent];

  const sort = (heading, rows) => {
    const { best } = heading.dataset;
    const [first, second] = best === "high" ? ["descending", "ascending"] : ["ascending", "descending"];
    const order = heading.ariaSort === first ? second : first;
    const keyed = rows.map((row) => {
      const cell = row.cells[heading.cellIndex];
      return [...(best ? figure(cell, best === "high" ? -1 : 1) : words(cell)), row];
    });
    const compare = best ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
    keyed.sort((a, b) => a[0] - b[0] || compare(a[1], b[1]));
    if (order === second) keyed.reverse();
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = order;
    rows[0].parentElement.append(...keyed.map(([, , row]) => row));
  };

  for (const table of document.querySelectorAll(".ranking, .listing")) {
    const rows = [...table.tBodies[0].rows];
    if (rows.length < 2) continue;
    for (const heading of table.querySelectorAll("thead th")) {
      const button = document.createElement("button");
      button.append(...heading.childNodes);
      button.addEventListener("click", () => sort(heading, rows));
      heading.append(button);
    }
  }
}
