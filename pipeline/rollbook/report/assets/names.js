// The parts that a typed name means, by the rules of `rollbook show`.

const NAMING = JSON.parse(byId("naming-data").textContent);
const LOOKALIKES = ["АВЕКМНОРСТХΑΒΕΚΜΝΟΡΤΧ", "ABEKMHOPCTXABEKMNOPTX"];

const narrow = (text) => text.normalize("NFKC").toUpperCase();
/** Its letters and digits alone, with Latin letters for those that only look like them. */
const packed = (text) =>
  narrow(text)
    .replace(/[^\p{L}\p{N}]|ー/gu, "")
    .replace(/[^ -~]/g, (letter) => LOOKALIKES[1][LOOKALIKES[0].indexOf(letter)] ?? letter);
const withoutZeros = (name) => name.replace(/(?<=\p{L})0+(?=\d)/gu, "");
const designationOf = (part) => part.part_id.slice(part.maker.length + 1);

for (const part of PARTS) part.name = packed(part.part_id);

const hasSize = (part, size) =>
  size.every((mm, index) => Math.abs([part.bore_mm, part.outside_diameter_mm, part.width_mm][index] - mm) < NAMING.same_size_mm);

function ofSize(typed) {
  const figures = narrow(typed).replace(/[ØΦ⌀\s]|MM/g, "").replaceAll(",", ".").split(/[X×*]/);
  const isSize = [2, 3].includes(figures.length) && figures.every((figure) => /^\d+(\.\d+)?$/.test(figure));
  return isSize ? PARTS.filter((part) => hasSize(part, figures.map(Number))) : [];
}

/** The codes that may follow a maker's designations. A small n in one stands for a count, which may be left out. */
const codesOf = (maker) =>
  NAMING.codes
    .filter(([whose]) => [null, maker].includes(whose))
    .flatMap(([, code]) => (/^[-/]n/.test(code) ? ["", ..."123456789N"].map((count) => count + code.slice(2)) : code))
    .map(packed);

/** Whether the text is made of the codes, none twice, with all of the `needed` among them. */
function isCodes(text, codes, needed) {
  if (!text) return needed.every((code) => !codes.includes(code));
  return codes.some((code) => text.startsWith(code) && isCodes(text.slice(code.length), codes.filter((c) => c !== code), needed));
}

/** The parts with the longest name after which only codes follow. Codes may also stand inside a designation. */
function ordered(typed) {
  const text = withoutZeros(packed(typed));
  const follows = (part, name, needed) =>
    [name, part.maker + name]
      .map((start) => withoutZeros(packed(start)))
      .some((start) => text.startsWith(start) && isCodes(text.slice(start.length), distinct([...needed, ...codesOf(part.maker)]), needed));
  const found = PARTS.filter((part) => {
    const needed = [part.seal_code, part.order_tail].filter(Boolean).map(packed);
    return follows(part, designationOf(part), []) || (needed.length && follows(part, part.order_stem, needed));
  });
  const length = (part) => withoutZeros(packed(designationOf(part))).length;
  return found.filter((part) => found.every((other) => length(other) <= length(part)));
}

/** None, one, or several where makers share the designation or the size. */
function partsNamed(typed) {
  if (PARTS_BY_ID.has(typed)) return [PARTS_BY_ID.get(typed)];
  const name = packed(typed);
  const isNamed = (part) => part.name.endsWith(name) && [part.name, packed(designationOf(part))].includes(name);
  for (const search of [() => PARTS.filter(isNamed), () => ofSize(typed), () => ordered(typed)]) {
    const found = search();
    if (found.length) return found;
  }
  return [];
}

/** For a name that means no part: a few whose designations begin most like it. */
function nearestParts(typed) {
  const [shortest, most] = [3, 8];
  for (let name = packed(typed).slice(0, 40); name.length >= shortest; name = name.slice(0, -1)) {
    const found = PARTS.filter((part) => part.name.includes(name));
    if (found.length) return found.slice(0, most);
  }
  return [];
}
