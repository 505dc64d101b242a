// The address holds all that a reader has chosen, as in #parts&bore_mm=50..100&lang=ja. The page is drawn from it.

const SECTIONS = [...document.querySelectorAll("main > [id]")].map((section) => section.id);
/** What opens above the page. */
const OVERLAYS = ["part", "compare"];
const BELOW_THE_MENU_PX = 120;

const readAddress = (hash = location.hash) => new URLSearchParams(hash.slice(1));
const sectionOf = (address) => SECTIONS.find((id) => address.has(id));

/** The section at the top of the window. The parts list counts as soon as its filters can be seen. */
const sectionInView = () =>
  SECTIONS.findLast((id) => byId(id).getBoundingClientRect().top < (id === "parts" ? innerHeight * 0.7 : BELOW_THE_MENU_PX));

const partAddress = (partId) => `#part=${encodeURIComponent(partId)}`;
const compareAddress = (partIds) => `#${partIds.map((partId) => `compare=${encodeURIComponent(partId)}`).join("&")}`;
const partLink = (partId) => html("a", { href: partAddress(partId) }, partId);

/** The address with some members changed. A value may be a list, and an empty one is dropped. */
function changed({ section, ...changes }, address = readAddress()) {
  const view = section ?? sectionOf(address);
  for (const [name, values] of Object.entries({ ...changes, lang: language })) {
    address.delete(name);
    for (const value of [values].flat()) if (value) address.append(name, value);
  }
  for (const id of SECTIONS) address.delete(id);
  return `#${view ? `${view}&` : ""}${address}`;
}

/** Without a step in the browser's history. */
function amend(changes) {
  history.replaceState(null, "", changed(changes));
}

/** Where a link of the page leads. It keeps the reader's filters, unless it asks for a list of its own. */
function destination(hash, isOwnList = false) {
  const link = readAddress(hash);
  const changes = { section: sectionOf(link) ?? sectionInView() };
  for (const name of [...OVERLAYS, ...link.keys()]) changes[name] = link.getAll(name);
  return changed(changes, isOwnList ? new URLSearchParams() : readAddress());
}
