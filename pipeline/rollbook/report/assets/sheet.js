// The data sheet of one part, with its sources.

const RULES = JSON.parse(byId("rules-data").textContent);

/** For each column of `parts` that describes the build: its title, and a label for each value. */
const BUILD_TITLES = { sealing: "Sealing", split_ring: "Split ring", roller_guidance: "Rollers", has_mounting_holes: "Mounting holes" };
const BUILD_WORDS = {
  sealing: { open: "without seals", sealed: "with seals", either: "with or without seals" },
  split_ring: { none: "no split ring", inner: "split inner ring", outer: "split outer ring" },
  roller_guidance: { cage: "with a cage", separator: "with separators", full_complement: "full complement" },
  has_mounting_holes: { true: "with holes", false: "without holes" },
};
const buildOf = (part) =>
  Object.entries(BUILD_WORDS)
    .filter(([key]) => part[key] !== null)
    .map(([key, words], index) => [index > 0 && "; ", label(words[part[key]])]);

/** Columns from `firstNumber` up to `lastNumber` are aligned as numbers. */
function listing(header, rows, firstNumber, lastNumber = Infinity) {
  const align = (index) => ({ class: index >= firstNumber && index <= lastNumber ? "n" : null });
  const line = (tag, row) => html("tr", {}, row.map((cell, index) => html(tag, align(index), cell ?? "–")));
  const body = html("tbody", {}, rows.map((row) => line("td", row)));
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, line("th", header.map((text) => label(text)))), body));
}

const titled = (title, rows, draw) => rows.length > 0 && [html("h3", {}, label(title)), draw(rows)];

function valuesListing(own) {
  const printing = (cell) =>
    html(
      "div",
      {},
      html("q", {}, cell.raw_text),
      " ",
      sourceOf(cell),
      cell.repair && html("small", {}, label("repair"), `: ${cell.repair}`),
      cell.doubt && html("small", {}, label("doubt"), `: ${cell.doubt}`),
    );
  const cellsOf = (value) => own.printings.filter((cell) => cell.attribute === value.attribute);
  const spots = (cells) => cells.map((cell) => [cell.table_id, cell.row_index, cell.column_index, cell.doubt]).join();
  const rows = own.values
    .sort((a, b) => byTitleOrder(a.attribute, b.attribute))
    .map((value, index, values) => {
      const cells = cellsOf(value);
      const isRepeat = index > 0 && cells.length > 0 && spots(cells) === spots(cellsOf(values[index - 1]));
      const text = `${value.value} ${value.unit ?? ""}`.trim();
      return [
        value.attribute,
        isDoubted(own, value.attribute) ? html("mark", { class: "doubted" }, text) : html("b", {}, text),
        [
          isRepeat ? html("span", { class: "quiet" }, label("from the same cell")) : cells.map(printing),
          !["sole", "agreed"].includes(value.rule) && html("small", {}, label(RULES[value.rule]), value.decision_reason && `: ${value.decision_reason}`),
        ],
      ];
    });
  return html("div", { class: "sourced" }, listing(["Attribute", "Value", "Printed as"], rows, 1, 1));
}

function limitsListing(part) {
  const rating = `C0 ${part.static_rating_kn} kN${part.rating_basis === "axial" ? " (taken from C0a)" : ""}`;
  const pitch = `Dpw ${part.dpw_mm} mm (${part.pitch_basis === "mean" ? "the mean of d and D" : "printed"})`;
  const from = (basis, formula) => (basis === "printed" ? label("the maker's printed limit") : formula);
  const rows = [
    [label("Permissible static moment M0"), html("b", {}, `${rounded(part.m0_knm)} kN·m`), from(part.m0_basis, `${rating}, ${pitch}`)],
    [label("Permissible static axial load Fa0"), html("b", {}, `${rounded(part.fa0_kn)} kN`), from(part.fa0_basis, rating)],
  ];
  return html("div", { class: "sourced" }, listing(["Limit", "Value", "From"], rows, 1, 1));
}

function speedsListing(speeds) {
  const basis = (speed) => (speed.basis === "assumed" ? badge("assumed", "warning") : label(speed.basis));
  const rows = speeds.map((s) => [label(s.lubricant), label(BUILD_WORDS.sealing[s.sealing]), label(s.clearance), s.dmn, Math.round(s.max_speed_rpm), basis(s)]);
  return listing(["Lubricant", "Sealing", "Clearance", "dmn", "rpm", "Basis"], rows, 3, 4);
}

function holesListing(holes) {
  const names = ["ring", "kind", ...Object.keys(holes[0]).filter((name) => !/part_id|hole_set|quality/.test(name))];
  const printed = distinct(names).filter((name) => holes.some((hole) => hole[name] !== null));
  const entry = (hole, name) => (name === "ring" && hole.quality !== "ok" ? [hole.ring, " ", badge(hole.quality)] : hole[name]);
  return listing(printed, holes.map((hole) => printed.map((name) => entry(hole, name))), 2);
}

const gradeOf = (row) => (row.only_for_grade ? `${row.grade} for ${row.only_for_grade}` : row.grade);
const limitsOf = (row) => (row.lower_um === null ? shown(row.upper_um) : `${shown(row.upper_um)}\u00a0/\u00a0${row.lower_um}`);

function tolerancesListing(tolerances) {
  const named = distinct(tolerances.map(gradeOf)).filter((grade) => grade !== "any");
  const grades = named.length ? named.sort() : ["any"];
  const footnotes = distinct(tolerances.map((row) => row.footnote)).filter(Boolean);
  // A letter, since a raised figure would read as a power.
  const mark = (footnote) => html("sup", {}, String.fromCharCode(97 + footnotes.indexOf(footnote)));
  const limits = (row) => row && [limitsOf(row), row.footnote && mark(row.footnote), row.quality !== "ok" && [" ", badge(row.quality)]];
  const rows = distinct(tolerances.map((row) => row.quantity)).sort(byTitleOrder).map((quantity) => {
    const own = tolerances.filter((row) => row.quantity === quantity);
    const find = (grade) => own.find((row) => gradeOf(row) === grade);
    const printed = own.filter((row) => row.document_id);
    const places = distinct(printed.map(placeOf)).map((place) => printed.filter((row) => placeOf(row) === place));
    const source = (same) => html("div", {}, places.length > 1 && `${same.map(gradeOf).join(", ")}: `, sourceOf(same[0]));
    const sources = html("div", { class: "places" }, places.length ? places.map(source) : label("a footnote"));
    return [titleOf(quantity), ...grades.map((grade) => limits(find(grade) ?? find("any"))), sources];
  });
  return [
    listing(["Quantity", ...grades, "Source"], rows, 1, grades.length),
    footnotes.map((footnote) => html("small", { class: "footnote" }, mark(footnote), " ", footnote)),
  ];
}

function optionsListing(options) {
  const code = (offer) => (offer.meaning ? `${offer.code} (${offer.meaning})` : offer.code);
  const rows = distinct(options.map((offer) => offer.option)).map((option) => [
    titleOf(option),
    options.filter((offer) => offer.option === option).map(code).join(", "),
  ]);
  return listing(["Option", "Codes"], rows, Infinity);
}

function referencesListing(references) {
  const rows = references.map((row) => [`${row.other_maker ?? ""} ${row.name}`.trim(), label(row.relation), row.source]);
  return html("div", { class: "wrapped" }, listing(["Other name", "The maker's claim", "Source"], rows, Infinity));
}

function sheetOf(own) {
  const { part } = own;
  const retired = !part.in_latest_edition && ["; ", label("no longer listed in the newest edition")];
  const isClearance = (row) => row.quantity.endsWith("clearance");
  const note = (word, tone, text) => html("p", { class: "note" }, badge(word, tone), " ", text);
  const typed = own.printings.some((cell) => cell.read_by === "transcription");
  return [
    html("p", { class: "quiet" }, part.designation, "; ", buildOf(part), retired),
    own.findings.map((finding) => note(finding.severity, finding.severity, finding.message)),
    own.conflicts.map((c) => note(c.kind, c.status === "open" ? "error" : "plain", `${c.attribute}: ${c.explanation}`)),
    typed && note("typed", "noted", label("A person typed the values that are so marked. Each names its place in the print.")),
    html("h3", {}, label("Values and their sources")),
    valuesListing(own),
    part.m0_knm !== null && [html("h3", {}, label("Computed limits")), limitsListing(part)],
    titled("Speed limits", own.speeds, speedsListing),
    titled("Mounting holes", own.holes, holesListing),
    titled("Accuracy, µm", own.tolerances.filter((row) => !isClearance(row)), tolerancesListing),
    titled("Clearance, µm", own.tolerances.filter(isClearance), tolerancesListing),
    titled("Order codes", own.options, optionsListing),
    titled("Other names", own.references, referencesListing),
    replacementsOf(own),
    titled("Source rows", own.printings.filter((cell) => cell.row_index !== null), (rows) => sourceRows(rows, own)),
  ];
}
