// The data sheet of one part, with its sources. It opens at the address #part=PART_ID.

const RULES = JSON.parse(byId("rules-data").textContent);
const TRAITS = ["series", "split_ring", "roller_guidance", "sealing"];
const unpacked = new Map();

function tablesOf(maker) {
  if (!unpacked.has(maker)) {
    const holder = [...document.querySelectorAll("script[data-maker]")].find((node) => node.dataset.maker === maker);
    const bytes = Uint8Array.from(atob(holder.textContent), (character) => character.charCodeAt(0));
    unpacked.set(maker, new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json());
  }
  return unpacked.get(maker);
}

const placeOf = (cell) =>
  `raw/${cell.document_id}${cell.page ? ` page ${cell.page}` : ""}${cell.line ? ` line ${cell.line}` : ""}`;

const distinct = (values) => [...new Set(values)];

/** Columns from `firstNumber` up to `lastNumber` are aligned as numbers. */
function listing(header, rows, firstNumber, lastNumber = Infinity) {
  const align = (index) => ({ class: index >= firstNumber && index <= lastNumber ? "n" : null });
  const line = (tag, row) => html("tr", {}, row.map((cell, index) => html(tag, align(index), cell ?? "–")));
  const body = html("tbody", {}, rows.map((row) => line("td", row)));
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, line("th", header.map((text) => label(text)))), body));
}

const titled = (title, rows, draw) => rows.length > 0 && [html("h3", {}, label(title)), draw(rows)];

function valuesListing(part, own) {
  const order = Object.keys(part);
  const rank = (value) => (order.includes(value.attribute) ? order.indexOf(value.attribute) : order.length);
  const printing = (cell) =>
    html(
      "div",
      {},
      html("q", {}, cell.raw_text),
      html("span", { class: "quiet" }, ` ${placeOf(cell)}`),
      cell.repair && html("small", {}, label("repair"), `: ${cell.repair}`),
      cell.doubt && html("small", {}, label("doubt"), `: ${cell.doubt}`),
    );
  const cellsOf = (value) => own.printings.filter((cell) => cell.attribute === value.attribute);
  const spots = (cells) => cells.map((cell) => [cell.table_id, cell.row_index, cell.column_index, cell.doubt]).join();
  const rows = own.values
    .sort((a, b) => rank(a) - rank(b))
    .map((value, index, values) => {
      const cells = cellsOf(value);
      const isRepeat = index > 0 && cells.length > 0 && spots(cells) === spots(cellsOf(values[index - 1]));
      const text = `${value.value} ${value.unit ?? ""}`.trim();
      const doubted =
        own.findings.some((finding) => finding.severity === "warning" && finding.about === value.attribute) ||
        own.conflicts.some((conflict) => conflict.status === "open" && conflict.attribute === value.attribute);
      return [
        value.attribute,
        doubted ? html("mark", { class: "doubted" }, text) : html("b", {}, text),
        [
          isRepeat ? html("span", { class: "quiet" }, label("from the same cell")) : cells.map(printing),
          !["sole", "agreed"].includes(value.rule) && html("small", {}, label(RULES[value.rule])),
        ],
      ];
    });
  return html("div", { class: "sourced" }, listing(["Attribute", "Value", "Printed as"], rows, 1, 1));
}

function limitsListing(part) {
  const rating = `C0 ${part.static_rating_kn} kN${part.rating_basis === "axial" ? " (taken from C0a)" : ""}`;
  const pitch = `Dpw ${part.dpw_mm} mm (${part.pitch_basis === "mean" ? "the mean of d and D" : "printed"})`;
  const rows = [
    [label("Permissible static moment M0"), html("b", {}, `${rounded(part.m0_knm)} kN·m`), `${rating} and ${pitch}`],
    [label("Permissible static axial load Fa0"), html("b", {}, `${rounded(part.fa0_kn)} kN`), rating],
  ];
  return html("div", { class: "sourced" }, listing(["Limit", "Value", "From"], rows, 1, 1));
}

function speedsListing(speeds) {
  const basis = (speed) => (speed.basis === "assumed" ? badge("assumed", "warning") : speed.basis);
  const rows = speeds.map((s) => [s.lubricant, s.sealing, s.clearance, s.dmn, Math.round(s.max_speed_rpm), basis(s)]);
  return listing(["Lubricant", "Sealing", "Clearance", "dmn", "rpm", "Basis"], rows, 3, 4);
}

function holesListing(holes) {
  const names = ["ring", "kind", ...Object.keys(holes[0]).filter((name) => !["part_id", "hole_set"].includes(name))];
  const printed = distinct(names).filter((name) => holes.some((hole) => hole[name] !== null));
  return listing(printed, holes.map((hole) => printed.map((name) => hole[name])), 2);
}

function tolerancesListing(tolerances) {
  const gradeOf = (row) => (row.only_for_grade ? `${row.grade} for ${row.only_for_grade}` : row.grade);
  const named = distinct(tolerances.map(gradeOf)).filter((grade) => grade !== "any");
  const grades = named.length ? named.sort() : ["any"];
  const find = (quantity, grade) => tolerances.find((row) => row.quantity === quantity && gradeOf(row) === grade);
  const limits = (row) => {
    if (!row) return null;
    const text = row.lower_um === null ? shown(row.upper_um) : `${row.upper_um} / ${row.lower_um}`;
    return row.quality === "ok" ? text : [text, " ", badge(row.quality)];
  };
  const rows = distinct(tolerances.map((row) => row.quantity)).map((quantity) => [
    quantity,
    ...grades.map((grade) => limits(find(quantity, grade) ?? find(quantity, "any"))),
  ]);
  return listing(["Quantity", ...grades], rows, 1);
}

function optionsListing(options) {
  const code = (offer) => (offer.meaning ? `${offer.code} (${offer.meaning})` : offer.code);
  const rows = distinct(options.map((offer) => offer.option)).map((option) => [
    option,
    options.filter((offer) => offer.option === option).map(code).join(", "),
  ]);
  return listing(["Option", "Codes"], rows, Infinity);
}

/** A printed row under its table's header, with the cells that gave the part's values marked. */
function sourceRow(printings, cells) {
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
  return [
    html("p", { class: "quiet" }, placeOf(printings[0])),
    html("div", { class: "scroll" }, html("table", { class: "printed" }, lines)),
  ];
}

function sourceRows(printings, cells) {
  const rowOf = (cell) => `${cell.table_id} ${cell.row_index}`;
  return distinct(printings.map(rowOf)).map((row) => sourceRow(printings.filter((cell) => rowOf(cell) === row), cells));
}

function sheetOf(partId, tables) {
  const { cells, ...aboutParts } = tables;
  const own = {};
  for (const [name, table] of Object.entries(aboutParts)) own[name] = rowsOf(table, (n) => table.part_id[n] === partId);
  own.printings.sort((a, b) => a.document_id.localeCompare(b.document_id) || a.page - b.page || a.line - b.line);
  const [part] = own.parts;
  const traits = TRAITS.filter((name) => part[name]).map((name) => `${name}: ${part[name]}`.replaceAll("_", " "));
  const retired = !part.in_latest_edition && ["; ", label("no longer listed in the newest edition")];
  const isClearance = (row) => row.quantity.endsWith("clearance");
  const note = (word, tone, text) => html("p", { class: "note" }, badge(word, tone), " ", text);
  return [
    html("p", { class: "quiet" }, [part.designation, ...traits].join("; "), retired),
    own.findings.map((finding) => note(finding.severity, finding.severity, finding.message)),
    own.conflicts.map((c) => note(c.kind, c.status === "open" ? "error" : "plain", `${c.attribute}: ${c.explanation}`)),
    html("h3", {}, label("Values and their sources")),
    valuesListing(part, own),
    html("h3", {}, label("Computed limits")),
    limitsListing(part),
    titled("Speed limits", own.speeds, speedsListing),
    titled("Mounting holes", own.holes, holesListing),
    titled("Accuracy, µm", own.tolerances.filter((row) => !isClearance(row)), tolerancesListing),
    titled("Clearance, µm", own.tolerances.filter(isClearance), tolerancesListing),
    titled("Order codes", own.options, optionsListing),
    titled("Source rows", own.printings.filter((cell) => cell.row_index !== null), (rows) => sourceRows(rows, cells)),
  ];
}

async function followAddress() {
  const dialog = byId("sheet");
  const address = location.hash;
  const partId = new URLSearchParams(address.slice(1)).get("part");
  if (partId === null) return dialog.close();
  const part = PARTS.find((candidate) => candidate.part_id === partId);
  const content = part
    ? sheetOf(partId, await tablesOf(part.maker))
    : html("p", {}, label("This part is not in this publication. It was removed or set aside."));
  if (address !== location.hash) return;
  dialog.replaceChildren(
    html(
      "header",
      {},
      html("h2", { id: "sheet-title" }, partId, " ", part ? badge(part.quality) : null),
      html("button", { type: "button", click: () => dialog.close() }, label("Close")),
    ),
    html("div", {}, content),
  );
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
}

byId("sheet").addEventListener("close", (event) => {
  // Without the address, a second click on the same part opens it again.
  const isStale = !event.target.open && location.hash.startsWith("#part=");
  if (isStale) history.replaceState(null, "", location.href.split("#")[0]);
});
byId("sheet").addEventListener("click", (event) => event.target === event.currentTarget && event.target.close());
addEventListener("hashchange", followAddress);
followAddress();
