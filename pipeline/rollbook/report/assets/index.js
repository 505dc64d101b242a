// The report's parts.

const PARTS = rowsOf(JSON.parse(byId("parts-data").textContent));
const PARTS_BY_ID = new Map(PARTS.map((part) => [part.part_id, part]));
const PARTS_BY_MAKER = new Map(PARTS.map((part) => [part.maker, []]));
for (const part of PARTS) PARTS_BY_MAKER.get(part.maker).push(part);

const unpacked = new Map();

function tablesOf(maker) {
  if (!unpacked.has(maker)) {
    const holder = [...document.querySelectorAll("script[data-maker]")].find((node) => node.dataset.maker === maker);
    const bytes = Uint8Array.from(atob(holder.textContent), (character) => character.charCodeAt(0));
    unpacked.set(maker, new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json());
  }
  return unpacked.get(maker);
}

/** All that is known of a part: its rows of each table, and its maker's printed `cells` and `typed` tables. */
async function detailsOf({ part_id: partId, maker }) {
  const { cells, typed, ...aboutParts } = await tablesOf(maker);
  const own = { cells, typed: rowsOf(typed) };
  for (const [name, table] of Object.entries(aboutParts)) own[name] = rowsOf(table, (n) => table.part_id[n] === partId);
  own.printings.sort((a, b) => a.document_id.localeCompare(b.document_id) || a.page - b.page || a.line - b.line);
  return { ...own, part: own.parts[0] };
}

const isDoubted = (own, attribute) =>
  own.findings.some((finding) => finding.flags && finding.about === attribute) ||
  own.conflicts.some((conflict) => conflict.status === "open" && conflict.attribute === attribute);

/** An attribute or a quantity in words, where there are any for it. */
const titleOf = (name) => label(TRANSLATIONS.titles[name] ?? name);

/** Those that have a title come first, in the order of the titles. */
function byTitleOrder(a, b) {
  const titled = Object.keys(TRANSLATIONS.titles);
  const rank = (name) => (titled.includes(name) ? titled.indexOf(name) : titled.length);
  return rank(a) - rank(b);
}

const distinct = (values) => [...new Set(values)];
