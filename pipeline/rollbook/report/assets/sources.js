// Where a value is printed, and the row that holds it.

/** The project's raw/, where the report lies in a project. A release has no catalogs beside it. */
const RAW = location.pathname.match(/^(.*\/)(reports|warehouse\/(draft|publications\/\d+))\/index\.html$/)?.[1].concat("raw/");
/** What a browser shows by itself, and runs no script of. */
const VIEWABLE = /\.(pdf|txt|md|png|jpe?g)$/i;
const READINGS = { transcription: "typed", ocr: "OCR" };

const placeOf = (cell) =>
  `raw/${cell.document_id}${cell.page ? ` page ${cell.page}` : ""}${cell.line ? ` line ${cell.line}` : ""}`;

const readingOf = (cell) => (READINGS[cell.read_by] ? [badge(READINGS[cell.read_by], "noted"), " "] : null);

/** How a value was read, and its place in the print. */
function sourceOf(cell) {
  const file = cell.document_id.split("/").map(encodeURIComponent).join("/");
  const href = RAW && VIEWABLE.test(file) && `${RAW}${file}${cell.page ? `#page=${cell.page}` : ""}`;
  return [readingOf(cell), html(href ? "a" : "span", href ? { href, target: "_blank" } : { class: "quiet" }, placeOf(cell))];
}

/** A printed row under its table's header, with the cells that gave the part's values marked. */
function sourceRow(printings, { cells, typed }) {
  const { table_id: tableId, row_index: rowIndex } = printings[0];
  const table = rowsOf(cells, (index) => cells.table_id[index] === tableId);
  const used = new Set(printings.map((cell) => cell.column_index));
  const width = table.reduce((most, cell) => Math.max(most, cell.column_index + cell.column_span), 0);

  function line(tag, own) {
    const row = html("tr");
    for (let column = 0; column < width; ) {
      const cell = own.find((candidate) => candidate.column_index === column);
      const text = tag === "td" && used.has(column) ? html("mark", {}, cell?.text ?? "") : (cell?.text ?? "");
      row.append(html(tag, { colspan: cell?.column_span ?? 1 }, text));
      column += cell?.column_span ?? 1;
    }
    return row;
  }

  const header = table.filter((cell) => cell.is_header && cell.row_index !== rowIndex);
  const above = distinct(header.map((cell) => cell.row_index));
  const body = table.filter((cell) => cell.row_index <= rowIndex && rowIndex < cell.row_index + cell.row_span);
  const lines = [above.map((index) => line("th", header.filter((cell) => cell.row_index === index))), line("td", body)];
  const typing = typed.find((entry) => entry.table_id === tableId);
  return html(
    "div",
    { class: "source-row" },
    html("p", {}, sourceOf(printings[0]), typing ? html("small", {}, label("The row below is the transcription's:"), ` ${typing.reason}`) : null),
    html("div", { class: "scroll" }, html("table", { class: "printed" }, lines)),
  );
}

function sourceRows(printings, own) {
  const rowOf = (cell) => `${cell.table_id} ${cell.row_index}`;
  return distinct(printings.map(rowOf)).map((row) => sourceRow(printings.filter((cell) => rowOf(cell) === row), own));
}
