// Draws what the address asks for, keeps the address up to date, and prepares the page for printing.

const dialog = byId("sheet");
const identity = () => document.querySelector("h1").textContent;

function entitle() {
  const overlay = dialog.open ? [byId("sheet-title").firstChild.textContent] : [];
  document.title = [...overlay, identity(), "rollbook"].join(" · ");
}

/** For a name that means no part, or several. */
function unresolved(typed, found) {
  const offered = found.length ? found : nearestParts(typed);
  const size = (part) => ` ${part.bore_mm} × ${part.outside_diameter_mm} × ${shown(part.width_mm)} mm`;
  return [
    html("p", {}, found.length ? label("“{0}” names {1} parts:", typed, found.length) : label("No part of this publication is named “{0}”. `rollbook show` says if it was set aside, or is another name of one.", typed)),
    !found.length && offered.length > 0 && html("p", {}, label("The nearest are:")),
    html("ul", {}, offered.map((part) => html("li", {}, partLink(part.part_id), html("span", { class: "quiet" }, size(part))))),
    found.length > 1 && html("a", { href: compareAddress(found.map((part) => part.part_id)) }, label("Compare")),
  ];
}

async function sheetOverlay(typed) {
  const found = partsNamed(typed);
  if (found.length !== 1) return { title: typed, content: unresolved(typed, found) };
  const [part] = found;
  const isOrderCode = !withoutZeros(part.name).endsWith(withoutZeros(packed(typed)));
  const note = isOrderCode && html("p", {}, label("Opened for “{0}”. The sheet covers every build, and does not check an order code.", typed));
  return { title: [part.part_id, " ", badge(part.quality)], content: [note, sheetOf(await detailsOf(part))] };
}

async function comparisonOverlay(names) {
  const parts = distinct(names.flatMap(partsNamed));
  const unknown = names.filter((name) => !partsNamed(name).length).map((name) => unresolved(name, []));
  const table = parts.length > 0 && comparisonOf(await Promise.all(parts.map(detailsOf)));
  return { title: label("Comparison"), content: [unknown, table] };
}

const overlayIn = (address) => JSON.stringify(OVERLAYS.map((name) => address.getAll(name)));

async function showOverlay(address) {
  if (!OVERLAYS.some((name) => address.has(name))) return dialog.close();
  const { title, content } = await (address.has("part") ? sheetOverlay(address.get("part")) : comparisonOverlay(address.getAll("compare")));
  if (overlayIn(address) !== overlayIn(readAddress())) return;
  dialog.replaceChildren(
    html(
      "header",
      {},
      html("div", {}, html("h2", { id: "sheet-title" }, title), html("small", {}, document.querySelector("h1 > span").cloneNode(true))),
      html("button", { type: "button", click: () => print() }, label("Print")),
      html("button", { type: "button", autofocus: "", click: () => dialog.close() }, label("Close")),
    ),
    html("div", {}, content),
  );
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  entitle();
}

function followAddress() {
  const address = readAddress();
  const wanted = address.get("lang");
  speak(wanted === "en" || Object.hasOwn(TRANSLATIONS.languages, wanted) ? wanted : language);
  showFilters(address);
  showParts();
  entitle();
  const isFiltered = !byId("clear-filters").disabled && !OVERLAYS.some((name) => address.has(name));
  const section = sectionOf(address) ?? (isFiltered ? "parts" : null);
  if (section && section !== sectionInView()) byId(section).scrollIntoView();
  showOverlay(address);
}

addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const hash = link.getAttribute("href");
  location.hash = destination(hash, link.matches(".tiles a"));
  byId(sectionOf(readAddress(hash)))?.scrollIntoView();
});
addEventListener("scrollend", () => {
  if (!dialog.open && sectionInView() !== sectionOf(readAddress())) amend({ section: sectionInView() });
});
byId("language").addEventListener("change", () => {
  amend({});
  entitle();
});
dialog.addEventListener("close", () => {
  if (!dialog.open && OVERLAYS.some((name) => readAddress().has(name))) amend({ part: null, compare: null });
  entitle();
});
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());

// Paper cannot be unfolded or paged through.
addEventListener("beforeprint", () => {
  if (dialog.open) return;
  const position = scrollY;
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const details of folded) details.open = true;
  showParts({ whole: true });
  const restore = () => {
    for (const details of folded) details.open = false;
    showParts();
    scrollTo(0, position);
  };
  addEventListener("afterprint", restore, { once: true });
});

addEventListener("hashchange", followAddress);
followAddress();
// A link that is copied at once must carry the language too.
amend({});
