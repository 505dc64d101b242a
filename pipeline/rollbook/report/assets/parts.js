// The parts list: search, filters, sorting and pages.

const PAGE_SIZE = 25;
const COLUMNS = [
  { key: "part_id", title: "Part", cell: (part) => html("a", { href: partAddress(part.part_id) }, part.part_id) },
  { key: "quality", title: "Quality", cell: (part) => (part.quality === "ok" ? "ok" : badge(part.quality)) },
  { key: "bore_mm", title: "Bore, mm" },
  { key: "outside_diameter_mm", title: "Outside, mm" },
  { key: "width_mm", title: "Width, mm" },
  { key: "c_kn", title: "C, kN" },
  { key: "c0_kn", title: "C0, kN" },
  { key: "m0_knm", title: "M0, kN·m", cell: (part) => shown(rounded(part.m0_knm)) },
  { key: "mass_kg", title: "Mass, kg" },
  {
    key: "max_speed_rpm",
    title: "Speed, rpm",
    cell: (part) => [part.speed_basis === "assumed" && badge("assumed", "plain"), ` ${part.max_speed_rpm.toFixed()}`],
  },
];
const TEXT_KEYS = ["part_id", "quality"];

const searchable = (text) => text.normalize("NFKC").toUpperCase().replace(/[\s:_-]/g, "");
const alignment = (key) => (TEXT_KEYS.includes(key) ? null : "n");
const list = { key: "part_id", direction: 1, page: 0, sorted: PARTS, found: PARTS };

function sortBy(key) {
  list.direction = list.key === key ? -list.direction : 1;
  list.key = key;
  // What is not printed goes last, whichever way the column is sorted.
  list.sorted = [...PARTS].sort(({ [key]: a }, { [key]: b }) =>
    a === null || b === null ? (a === null) - (b === null) : list.direction * ((a > b) - (a < b)),
  );
  filterParts();
}

function filterParts() {
  const typed = byId("search").value;
  const words = typed.normalize("NFKC").split(/\s+/).map(searchable);
  const [maker, quality] = [byId("maker-filter").value, byId("quality-filter").value];
  const allowed = list.sorted.filter((p) => (!maker || p.maker === maker) && (!quality || p.quality === quality));
  const whole = searchable(typed);
  list.found = allowed.filter((part) => part.name.includes(whole));
  if (!list.found.length) list.found = allowed.filter((part) => words.every((word) => part.name.includes(word)));
  showPage(0);
}

function showPage(page) {
  list.page = page;
  const [start, total] = [page * PAGE_SIZE, list.found.length];
  const parts = list.found.slice(start, start + PAGE_SIZE);
  const entry = (part, { key, cell }) => html("td", { class: alignment(key) }, cell?.(part) ?? shown(part[key]));
  const row = (part) => html("tr", {}, COLUMNS.map((column) => entry(part, column)));
  byId("parts-table").tBodies[0].replaceChildren(...parts.map(row));
  for (const heading of byId("parts-table").tHead.querySelectorAll("th")) {
    const order = list.direction > 0 ? "ascending" : "descending";
    heading.setAttribute("aria-sort", heading.dataset.key === list.key ? order : "none");
  }
  const range = label("{0}–{1} of {2}", start + 1, start + parts.length, total.toLocaleString("en"));
  byId("parts-count").replaceChildren(total ? range : label("No part matches."));
  byId("previous-page").disabled = page === 0;
  byId("next-page").disabled = start + PAGE_SIZE >= total;
}

for (const part of PARTS) part.name = searchable(part.part_id);
const headings = COLUMNS.map(({ key, title }) =>
  html(
    "th",
    { class: alignment(key), "data-key": key, click: () => sortBy(key) },
    html("button", { type: "button" }, label(title)),
  ),
);
byId("parts-table").tHead.append(html("tr", {}, headings));
byId("maker-filter").append(...[...PARTS_BY_MAKER.keys()].map((maker) => html("option", { value: maker }, maker)));
for (const id of ["search", "maker-filter", "quality-filter"]) byId(id).addEventListener("input", filterParts);
byId("previous-page").addEventListener("click", () => showPage(list.page - 1));
byId("next-page").addEventListener("click", () => showPage(list.page + 1));
filterParts();
