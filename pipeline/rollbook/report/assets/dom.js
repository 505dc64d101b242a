// What the other scripts share. They are joined into one module, in the order in which a page lists them.
// Elements are built from nodes and never from HTML, so that catalog text stays text.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null && value !== false) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child !== null && child !== false) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Rows from a table that is stored as an array for each column. */
function rowsOf(columns, keep = () => true) {
  const names = Object.keys(columns);
  const rows = [];
  for (let index = 0; index < columns[names[0]].length; index++) {
    if (!keep(index)) continue;
    const row = {};
    for (const name of names) row[name] = columns[name][index];
    rows.push(row);
  }
  return rows;
}

const shown = (value) => (value === null || value === undefined ? "–" : String(value));
const rounded = (value) => (value === null ? null : Number(value.toPrecision(4)));
