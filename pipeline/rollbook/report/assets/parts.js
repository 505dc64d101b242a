// The parts list: search, filters, sorting, pages, and the parts picked for a comparison.

const PAGE_SIZE = 25;

/** A part that has only an axial rating shows that. */
const rating = (radial, axial, symbol) => (part) =>
  part[radial] === null && part[axial] !== null ? html("span", { class: "quiet" }, `${symbol} ${part[axial]}`) : shown(part[radial]);

const COLUMNS = [
  { key: "part_id", title: "Part", isText: true, cell: (part) => [pickBox(part.part_id), partLink(part.part_id)] },
  { key: "quality", title: "Quality", isText: true, cell: (part) => (part.quality === "ok" ? label("ok") : badge(part.quality)) },
  { key: "bore_mm", title: "Bore, mm" },
  { key: "outside_diameter_mm", title: "Outside, mm" },
  { key: "width_mm", title: "Width, mm" },
  { key: "c_kn", title: "C, kN", cell: rating("c_kn", "ca_kn", "Ca") },
  { key: "c0_kn", title: "C0, kN", cell: rating("c0_kn", "c0a_kn", "C0a") },
  { key: "m0_knm", title: "M0, kN·m", cell: (part) => shown(rounded(part.m0_knm)) },
  { key: "mass_kg", title: "Mass, kg" },
  {
    key: "max_speed_rpm",
    title: "Speed, rpm",
    cell: (part) => [part.speed_basis === "assumed" && [badge("assumed", "plain"), " "], shown(part.max_speed_rpm?.toFixed())],
  },
];

// A filter has its `key` in the address and in a part. It reads its `text` from its controls and can `show` one in
// them. `test` makes of a text the test of a part's value.

function rangeFilter({ key, title }) {
  const boxes = ["from", "to"].map((end) =>
    html("input", { type: "number", min: 0, step: "any", id: `${key}-${end}`, "data-hint": end, "aria-labelledby": `${key}-title ${key}-${end}` }),
  );
  const ends = (text) => [text.split("..")[0], text.split("..").at(-1)];
  return {
    key,
    title,
    node: html("div", {}, html("small", { id: `${key}-title` }, label(title)), html("div", {}, boxes)),
    text: () => (boxes.some((box) => box.value) ? boxes.map((box) => box.value && Number(box.value)).join("..") : ""),
    show: (text) => ends(text).forEach((end, index) => (boxes[index].value = end)),
    test: (text) => {
      const [least, most] = ends(text);
      return (value) => value >= Number(least) && value <= Number(most || Infinity);
    },
  };
}

function choiceFilter(key, title, select) {
  return {
    key,
    title,
    text: () => select.value,
    show: (text) => {
      // A link may name a maker that this publication lacks. The list is then empty, and the menu says why.
      if (![...select.options].some((option) => option.value === text)) select.append(html("option", { value: text }, text));
      select.value = text;
    },
    test: (text) => (value) => String(value) === text || (key === "sealing" && value === "either"),
  };
}

function buildFilter(key, title, words) {
  const choices = [["", "any"], ...Object.entries(words).filter(([value]) => value !== "either")];
  const select = html("select", { id: `${key}-filter` }, choices.map(([value, word]) => html("option", { value, "data-label": word })));
  return { ...choiceFilter(key, title, select), node: html("label", {}, html("small", {}, label(title)), select) };
}

const FILTERS = [
  choiceFilter("maker", "Maker", byId("maker-filter")),
  choiceFilter("quality", "Quality", byId("quality-filter")),
  ...COLUMNS.filter((column) => !column.isText).map(rangeFilter),
  ...Object.entries(BUILD_WORDS).map(([key, words]) => buildFilter(key, BUILD_TITLES[key], words)),
  buildFilter("speed_basis", "Speed limits", { catalog: "catalog", assumed: "assumed" }),
];
const activeFilters = () => FILTERS.filter((filter) => filter.text());

/** The parts that hold the text or else each of its words, or else those that it names as a size or an order code. */
function searched(typed) {
  const [whole, words] = [packed(typed), narrow(typed).split(/\s+/).map(packed)];
  const holding = PARTS.filter((part) => part.name.includes(whole));
  const named = holding.length ? holding : partsNamed(typed);
  return named.length ? named : PARTS.filter((part) => words.every((word) => part.name.includes(word)));
}

/** The column's key, and 1 for ascending or -1. */
function sorting() {
  const text = readAddress().get("sort") ?? "";
  const column = COLUMNS.find(({ key }) => key === text.replace(/^-/, ""));
  return [column?.key ?? "part_id", text.startsWith("-") ? -1 : 1];
}

/** Those `found`, in order, and how many more are `unknown`: they fail only for want of a printed value. */
function filteredParts() {
  const tests = activeFilters().map((filter) => [filter.key, filter.test(filter.text())]);
  const possible = searched(byId("search").value).filter((part) => tests.every(([key, test]) => part[key] === null || test(part[key])));
  const found = possible.filter((part) => tests.every(([key]) => part[key] !== null));
  const [key, direction] = sorting();
  // What is not printed goes last, whichever way the column is sorted.
  found.sort(({ [key]: a }, { [key]: b }) => (a === null || b === null ? (a === null) - (b === null) : direction * ((a > b) - (a < b))));
  return { found, unknown: possible.length - found.length };
}

const pageNumber = (total) => Math.max(1, Math.min(parseInt(readAddress().get("page")) || 1, Math.ceil(total / PAGE_SIZE)));

function showParts({ whole = false } = {}) {
  const { found, unknown } = filteredParts();
  const page = pageNumber(found.length);
  const start = whole ? 0 : (page - 1) * PAGE_SIZE;
  const parts = whole ? found : found.slice(start, start + PAGE_SIZE);
  const entry = (part, { key, cell, isText }) => html("td", { class: !isText && "n" }, cell?.(part) ?? shown(part[key]));
  const rows = parts.map((part) => html("tr", {}, COLUMNS.map((column) => entry(part, column))));
  byId("parts-table").tBodies[0].replaceWith(html("tbody", {}, rows));
  const [key, direction] = sorting();
  for (const heading of byId("parts-table").tHead.querySelectorAll("th")) {
    heading.setAttribute("aria-sort", heading.dataset.key !== key ? "none" : direction > 0 ? "ascending" : "descending");
  }
  const range = label("{0}–{1} of {2}", start + 1, start + parts.length, found.length.toLocaleString("en"));
  byId("parts-count").replaceChildren(found.length ? range : label("No part matches."));
  byId("unknown-count").replaceChildren(
    unknown ? label("{0} more part is left out, since its catalog does not print what a filter asks for.|{0} more parts are left out, since their catalogs do not print what a filter asks for.", unknown) : "",
  );
  const turn = (id, to, isPossible) => Object.assign(byId(id), { disabled: !isPossible, onclick: () => choose({ page: to > 1 && to }) });
  turn("previous-page", page - 1, page > 1);
  turn("next-page", page + 1, start + PAGE_SIZE < found.length);
  const conditions = activeFilters().map((filter) => [label(filter.title), ": ", filter.text(), "; "]);
  const search = byId("search").value;
  byId("filtered-by").replaceChildren(html("span", {}, search && `“${search}”; `, conditions, found.length ? range.cloneNode(true) : "0"));
  byId("clear-filters").disabled = !search && !conditions.length;
  showPicked();
}

function pickBox(partId) {
  const pick = ({ target }) => {
    const others = picked().filter((other) => other !== partId);
    amend({ section: "parts", pick: target.checked ? [...others, partId] : others });
    showPicked();
  };
  return html("input", { type: "checkbox", value: partId, "aria-label": `${said("Compare")} ${partId}`, change: pick });
}

const picked = () => readAddress().getAll("pick");

function showPicked() {
  const partIds = picked();
  for (const box of byId("parts-table").querySelectorAll("input")) box.checked = partIds.includes(box.value);
  const open = () => (location.hash = destination(compareAddress(partIds)));
  byId("picked").classList.toggle("card", partIds.length > 0);
  byId("picked").replaceChildren(
    html("span", { class: "quiet" }, partIds.length ? partIds.join(", ") : label("Tick two or more parts to compare them.")),
    html("button", { type: "button", id: "compare", disabled: partIds.length < 2, click: open }, label("Compare")),
    partIds.length ? html("button", { type: "button", click: () => choose({ pick: [] }) }, label("Untick all")) : "",
  );
}

function choose(changes) {
  amend({ section: "parts", ...changes });
  showParts();
}

function chooseFilters() {
  choose({ search: byId("search").value, ...Object.fromEntries(FILTERS.map((filter) => [filter.key, filter.text()])), page: null });
}

function showFilters(address) {
  byId("search").value = address.get("search") ?? "";
  for (const filter of FILTERS) filter.show(address.get(filter.key) ?? "");
  if (activeFilters().some((filter) => filter.node)) byId("more-filters").open = true;
}

function sortBy(key) {
  const [current, direction] = sorting();
  choose({ sort: key === current && direction > 0 ? `-${key}` : key, page: null });
}

const headings = COLUMNS.map(({ key, title, isText }) =>
  html("th", { class: !isText && "n", "data-key": key, click: () => sortBy(key) }, html("button", { type: "button" }, label(title))),
);
byId("parts-table").tHead.append(html("tr", {}, headings));
byId("maker-filter").append(...[...PARTS_BY_MAKER.keys()].map((maker) => html("option", { value: maker }, maker)));
byId("filters").append(...FILTERS.flatMap((filter) => filter.node ?? []));
// On a phone the filters would push the list off the screen.
byId("more-filters").open = matchMedia("(min-width: 56rem)").matches;
for (const id of ["search", "maker-filter", "quality-filter", "filters"]) byId(id).addEventListener("input", chooseFilters);
byId("clear-filters").addEventListener("click", () => {
  showFilters(new URLSearchParams());
  chooseFilters();
});
