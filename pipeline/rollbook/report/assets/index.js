// The report's parts, and their addresses.

const partAddress = (partId) => `#part=${encodeURIComponent(partId)}`;

const PARTS = rowsOf(JSON.parse(byId("parts-data").textContent));
const PARTS_BY_MAKER = new Map();
for (const part of PARTS) {
  if (!PARTS_BY_MAKER.has(part.maker)) PARTS_BY_MAKER.set(part.maker, []);
  PARTS_BY_MAKER.get(part.maker).push(part);
}
