// The function after every pass and step, in columns.

/** In a column that is longer than this, only the changes and their neighbours are unfolded. */
const MOST_ROWS_UNFOLDED = 60;
const NEIGHBOURS = 2;

/** @param {Row[]} rows */
function foldedRows(rows) {
  if (rows.length <= MOST_ROWS_UNFOLDED) return rows.map(irRow);
  const isShown = rows.map(() => false);
  for (const [index, [, , , change]] of rows.entries()) {
    if (change) isShown.fill(true, Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1);
  }
  if (!isShown.includes(true)) isShown.fill(true, 0, MOST_ROWS_UNFOLDED);
  const made = [];
  for (let index = 0; index < rows.length; ) {
    const next = isShown.indexOf(true, index);
    const hidden = rows.slice(index, next < 0 ? rows.length : next);
    made.push(hidden.length > 1 ? foldOf(hidden) : irRow(rows[index]));
    index += Math.max(1, hidden.length);
  }
  return made;
}

/** @param {Row[]} rows */
function foldOf(rows) {
  const fold = button(`${numeral(rows.length)} unchanged lines`, () =>
    fold.replaceWith(listingOf("", rows.map(irRow))),
  );
  fold.className = "fold";
  return fold;
}

/** Beyond this many rows in all, a column is filled only when it comes into sight. */
const MOST_ROWS_AT_ONCE = 30_000;

/** @param {Stage} stage @param {boolean} isLazy */
function stageColumn(stage, isLazy) {
  const { name, about } = page.passes[stage.pass];
  const heading = Object.assign(element("h3", "", name, ...changesOf(stage)), { title: about });
  const column = element("div", "", heading);
  const fill = () => column.append(listingOf("ir", foldedRows(stage.rows)));
  if (isLazy) {
    new IntersectionObserver((entries, observer) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      fill();
    }).observe(column);
  } else {
    fill();
  }
  return column;
}

/** The columns are costly to make, so they are kept. */
const everyPass = remembered((/** @type {Explained} */ { stages }) => {
  const isLazy = stages.reduce((sum, { rows }) => sum + rows.length, 0) > MOST_ROWS_AT_ONCE;
  return group(
    "columns",
    stages.map((stage) => stageColumn(stage, isLazy)),
  );
});

/** Marks the chosen stage's column, and brings it into sight with the one before. */
function findColumn(/** @type {HTMLElement} */ pane) {
  const columns = [...pane.querySelectorAll(".columns > div")];
  for (const [index, column] of columns.entries())
    column.classList.toggle("chosen", index === shown.stage);
  const before = columns[Math.max(0, shown.stage - 1)];
  pane.scrollLeft += before.getBoundingClientRect().left - pane.getBoundingClientRect().left;
}
