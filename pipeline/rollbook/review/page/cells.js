// A grid of text fields. Each cell is a field of its own, so that input methods and screen readers work as anywhere.

const UNDO_DEPTH = 200;
/** In characters. A longer text, as a heading is, is wrapped so that the columns stay narrow. */
const NARROWEST = 4;
const WRAPPED_AT = { name: 22, figure: 8 };

const widthOf = (text) => [...text].reduce((sum, character) => sum + (character > "\u2e7f" ? 2 : 1), 0);

function fit(field) {
  const words = field.value.split(" ").map(widthOf);
  const widest = Math.max(...words, field.parentNode.cellIndex ? WRAPPED_AT.figure : WRAPPED_AT.name);
  const lines = [];
  for (const word of words) {
    if (lines.at(-1) + 1 + word <= widest) lines[lines.length - 1] += 1 + word;
    else lines.push(word);
  }
  Object.assign(field, { cols: Math.max(...lines, NARROWEST), rows: lines.length });
}

/** Rows from what a spreadsheet puts on the clipboard: tabs and line ends, and quotes around a cell that has either. */
function pastedRows(text) {
  const rows = [[]];
  const cell = /"((?:[^"]|"")*)"(\t|\r?\n|$)|([^\t\r\n]*)(\t|\r\n?|\n|$)/g;
  for (const [, quoted, afterQuoted, plain, afterPlain] of text.replace(/\r?\n$/, "").matchAll(cell)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    const after = afterQuoted ?? afterPlain;
    if (!after) break;
    if (after !== "\t") rows.push([]);
  }
  return rows;
}

/** Without the empty cells and rows at the ends. */
function trimmed(rows) {
  const short = rows.map((row) => row.slice(0, row.findLastIndex((text) => text.trim()) + 1));
  return short.slice(0, short.findLastIndex((row) => row.length) + 1);
}

/** It always has an empty row and column to spare. `changed` gets the rows, and `moved` is told of a new current cell. */
function cellGrid(first, { changed, moved }) {
  const body = html("tbody");
  const history = [];
  let at = [0, 0];
  let isEditing = false;

  const input = (row, column) => body.rows[row]?.cells[column]?.firstChild;
  const rows = () => trimmed([...body.rows].map((row) => [...row.cells].map((cell) => cell.firstChild.value)));

  function grow(height, width) {
    while (body.rows.length < height) body.insertRow();
    const widest = Math.max(width, body.rows[0].cells.length);
    for (const [row, line] of [...body.rows].entries()) {
      while (line.cells.length < widest) {
        const name = `${row + 1}, ${line.cells.length + 1}`;
        line.insertCell().append(html("textarea", { cols: NARROWEST, rows: 1, "aria-label": name, autocomplete: "off", spellcheck: "false" }));
      }
    }
  }

  function write(block, [top, left]) {
    grow(top + block.length + 1, left + Math.max(0, ...block.map((row) => row.length)) + 1);
    for (const [row, texts] of block.entries()) {
      for (const [column, text] of texts.entries()) fit(Object.assign(input(top + row, left + column), { value: text }));
    }
  }

  function replace(all) {
    for (const field of body.querySelectorAll("textarea")) fit(Object.assign(field, { value: "" }));
    write(all, [0, 0]);
    changed(rows());
  }

  function remember() {
    history.push(rows());
    history.splice(0, history.length - UNDO_DEPTH);
  }

  function select(row, column) {
    if (!input(row, column)) return;
    input(...at).parentNode.removeAttribute("aria-current");
    at = [row, column];
    input(...at).parentNode.setAttribute("aria-current", "true");
  }

  function focus(row = at[0], column = at[1]) {
    input(row, column)?.focus();
    input(row, column)?.select();
  }

  /** Writes a block from the current cell on. */
  function put(block) {
    remember();
    write(block, at);
    changed(rows());
  }

  function reset(all) {
    remember();
    replace(all);
  }

  body.addEventListener("focusin", ({ target }) => {
    select(target.closest("tr").sectionRowIndex, target.parentNode.cellIndex);
    isEditing = false;
    moved();
  });
  body.addEventListener("click", ({ target }) => target.matches("td") && target.firstChild.focus());
  body.addEventListener("beforeinput", (event) => {
    if (event.inputType === "insertLineBreak") return event.preventDefault();
    if (!isEditing) remember();
    isEditing = true;
  });
  body.addEventListener("input", ({ target }) => {
    fit(target);
    grow(at[0] + 2, at[1] + 2);
    changed(rows());
  });
  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    put(pastedRows(text));
  });
  body.addEventListener("keydown", (event) => {
    if (isComposing(event)) return;
    const { selectionStart: start, selectionEnd: end, value } = event.target;
    const step = {
      Enter: [event.shiftKey ? -1 : 1, 0],
      ArrowDown: [1, 0],
      ArrowUp: [-1, 0],
      ArrowLeft: start === 0 && !event.shiftKey && [0, -1],
      ArrowRight: end === value.length && !event.shiftKey && [0, 1],
    }[event.key];
    if (step) focus(at[0] + step[0], at[1] + step[1]);
    else if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
      isEditing = false;
      if (history.length) replace(history.pop());
    } else return;
    event.preventDefault();
  });

  write(first, [0, 0]);
  select(0, 0);
  const insertRow = () => reset(rows().toSpliced(at[0], 0, []));
  return { node: html("table", { class: "cells" }, body), at: () => at, input, rows, select, focus, put, reset, insertRow };
}
