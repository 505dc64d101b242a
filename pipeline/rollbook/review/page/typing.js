// Typing a table beside its print. Until it is saved, the browser keeps each change.

const CHECK_DELAY_MS = 250;
const RUN_SHOWN = 12;

const verdictOf = (cell) => (cell.found === false ? "absent" : cell.doubt || cell.objection || !cell.found ? "doubted" : "found");

function verdictText(cell) {
  const known = { true: said("Found in the print."), false: said("Not in the print."), null: said("The print cannot be checked.") };
  return [known[cell.found], cell.found !== false && cell.doubt, cell.objection].filter(Boolean).join(" ");
}

/** The saved file to go on with: the one that holds the value at hand, or that lists a missing designation already. */
function fileFor({ files, rows }, typed) {
  const names = new Set(rows.slice(1).map((row) => row[0]).filter((name) => /\d/.test(name)));
  return files.find(({ file, rows }) => (typed ? typed.includes(file) : rows.some((row) => names.has(row[0]))));
}

const sheetOf = (opened, file) =>
  file
    ? { span: file.span, rows: file.rows, reason: file.reason, over: [file.file, file.version] }
    : { span: opened.span, rows: opened.rows, reason: said("The reader cannot read this table."), over: null };

/** The print of a place, and the sheet for it: that which was being typed, a saved one or a new one. */
async function openSheet({ typed, ...place }, sheet) {
  let opened = await ask("/typing", { ...place, span: sheet?.span ?? null });
  sheet ??= sheetOf(opened, fileFor(opened, typed));
  if (JSON.stringify(sheet.span) !== JSON.stringify(opened.span)) opened = await ask("/typing", { ...place, span: sheet.span });
  return [opened, sheet];
}

/** `place` has the document, page and line. `reopen` shows it anew with another sheet, and `saved` follows a save. */
async function typingView(place, given, { reopen, saved }) {
  const name = `typing ${place.document} ${place.page} ${place.line}`;
  const [opened, sheet] = await openSheet(place, given ?? ofBrowser.get(name)).catch(async (error) => {
    // The document may have lost the range since. The typing is kept all the same.
    if (given || !ofBrowser.get(name)) throw error;
    const [anew] = await openSheet(place);
    return [anew, { ...ofBrowser.get(name), span: anew.span }];
  });
  const tally = html("p", { id: "tally", class: "quiet" });
  const verdict = html("p", { id: "verdict", role: "status" });
  const preview = html("small", { id: "run" });
  const step = html("input", { id: "step", type: "number", min: 1, value: 1, input: () => print.redraw() });
  let checked = [];
  let timer = null;
  let checks = Promise.resolve();

  const keep = (changes) => ofBrowser.set(name, Object.assign(sheet, changes));

  function changed(rows) {
    keep({ rows });
    tally.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(() => (checks = checks.then(check)), CHECK_DELAY_MS);
  }

  async function check() {
    const rows = sheet.rows;
    const answer = await ask("/typing/check", { document: place.document, span: sheet.span, rows }).catch((error) => error);
    if (rows !== sheet.rows) return;
    checked = answer.cells ?? [];
    for (const field of grid.node.querySelectorAll("[title]")) {
      for (const attribute of ["title", "aria-invalid"]) field.removeAttribute(attribute);
      field.parentNode.className = "";
    }
    for (const cell of checked) {
      const field = grid.input(cell.row, cell.column);
      if (field) filled(field, { title: verdictText(cell), "aria-invalid": cell.found === false && "true" }, []).parentNode.className = verdictOf(cell);
    }
    const counts = ["found", "absent", "doubted"].map((kind) => checked.filter((cell) => verdictOf(cell) === kind).length);
    tally.replaceChildren(answer.cells ? label("{0} found, {1} not in the print, {2} doubted", ...counts) : answer.message);
    tally.removeAttribute("aria-busy");
    explain();
  }

  function explain() {
    const [row, column] = grid.at();
    const cell = checked.find((one) => one.row === row && one.column === column);
    verdict.replaceChildren(cell ? verdictText(cell) : "");
    print.point(cell, grid.input(row, column).value);
    print.redraw();
  }

  const grid = cellGrid(sheet.rows, { changed, moved: explain });
  const rowsLeft = () => Math.max(sheet.rows.length - grid.at()[0], 1);
  const columnsLeft = () => Math.max(...sheet.rows.map((row) => row.length - grid.at()[1]), 1);
  const print = await printPane(place.document, opened, {
    stepField: step,
    room: rowsLeft,
    chosen: (run) => preview.replaceChildren(run.slice(0, RUN_SHOWN).map((figure) => figure.text).join(" | "), run.length > RUN_SHOWN ? " …" : ""),
  });

  /** The next cell is where the next run would go. */
  function take(isColumn) {
    const texts = print.take(isColumn ? rowsLeft() : columnsLeft());
    if (!texts.length) return;
    const [row, column] = grid.at();
    grid.put(isColumn ? texts.map((text) => [text]) : [texts]);
    grid.select(...(isColumn ? [row, column + 1] : [row + 1, column]));
    print.redraw();
  }

  async function save() {
    const { file } = await ask("/typing/save", { document: place.document, ...sheet });
    ofBrowser.set(name, null);
    await saved(file);
  }

  const unit = "pages" in sheet.span ? "pages" : "lines";
  const range = html("input", { id: "range", size: 12, value: sheet.span[unit] ?? "" });
  range.addEventListener("change", () => {
    // Rows that nobody has touched follow the range.
    const isUntouched = !sheet.over && JSON.stringify(trimmed(sheet.rows)) === JSON.stringify(trimmed(opened.rows));
    const span = { [unit]: range.value.normalize("NFKC") };
    act(async () => reopen({ ...sheet, span, ...(isUntouched && { rows: (await openSheet(place, { span }))[0].rows }) }));
  });
  // To choose a new file keeps the typing. To choose a saved one shows its rows, and Ctrl+Z brings the typing back.
  const chooseFile = ({ target }) => {
    const file = opened.files.find((one) => one.file === target.value);
    keep({ over: file ? [file.file, file.version] : null });
    if (file) grid.reset(file.rows);
  };
  const option = (value, text) => html("option", { value, selected: value === (sheet.over?.[0] ?? "") && "" }, text);
  const button = (text, click, key) => html("button", { type: "button", click }, key ? [html("kbd", {}, key), " "] : null, label(text));
  const field = (text, control) => html("label", {}, label(text), " ", control);
  const reason = html("input", { id: "why", value: sheet.reason, input: ({ target }) => keep({ reason: target.value }) });

  function keydown(event) {
    if (isComposing(event)) return;
    if (event.key === "F2") event.target === print.node ? grid.focus() : print.node.focus();
    else if (event.key === "Enter" && event.target === print.node) take(!event.shiftKey);
    else if (event.key === "s" && (event.ctrlKey || event.metaKey)) act(save);
    else if (event.key === "Escape") event.target.blur();
    else return;
    event.preventDefault();
  }

  const node = html(
    "div",
    { class: "typing", keydown },
    html(
      "div",
      { class: "controls" },
      html("h2", {}, `raw/${place.document}`),
      field(unit === "pages" ? "Pages" : "Lines", range),
      (opened.files.length > 0 || Boolean(sheet.over)) &&
        field("File", html("select", { id: "file", change: chooseFile }, option("", said("a new one")), opened.files.map(({ file }) => option(file, file)))),
      field("Reason", reason),
      button("Save", () => act(save), "Ctrl+S"),
    ),
    html("small", {}, label("Type as printed, or paste a block. `F2` goes to the print: the arrows move, Shift ends a run, `+` or Alt+click on its second figure sets the step, and `Enter` takes it.")),
    html(
      "div",
      { class: "beside" },
      html(
        "div",
        {},
        html("div", { class: "controls" }, field("Step", step), button("Take as a column", () => take(true), "Enter"), button("Take as a row", () => take(false), "⇧Enter")),
        print.node,
        preview,
      ),
      html(
        "div",
        {},
        html("div", { class: "controls" }, button("Insert a row", grid.insertRow), button("Start again", () => grid.reset(opened.rows)), tally),
        html("div", { class: "sheet" }, grid.node),
        verdict,
      ),
    ),
  );
  if (given) keep({});
  tally.setAttribute("aria-busy", "true");
  checks = check();
  const firstGap = sheet.rows.findIndex((row, index) => index > 0 && sheet.rows[0].some((_, column) => !row[column]));
  const gap = firstGap < 0 ? [0, 0] : [firstGap, sheet.rows[0].findIndex((_, column) => !sheet.rows[firstGap][column])];
  function start() {
    grid.focus(...gap);
    print.begin(place);
  }
  return { node, start };
}
