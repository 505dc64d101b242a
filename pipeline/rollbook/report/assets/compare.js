// Parts beside each other: a part's replacements, and the comparison of any few.

const VERDICT_TONES = { drop_in: "ok", unknown: "warning", differs: "error" };
/** Of a data sheet's unjudged parts of the same size. */
const MOST_OF_A_SIZE = 50;
/** How many parts fit on a page beside the first. */
const OTHERS_ON_PAPER = 4;

function replacementsOf({ part, replacements }) {
  const { maker } = PARTS_BY_ID.get(part.part_id);
  const judged = replacements ?? [];
  const fits = (other) => hasSize(other, [part.bore_mm, part.outside_diameter_mm, ...(part.width_mm && other.width_mm ? [part.width_mm] : [])]);
  const others = PARTS.filter((p) => p.maker !== maker && fits(p) && !judged.some((row) => row.other_part_id === p.part_id));
  const beside = (partId) => html("a", { href: compareAddress([part.part_id, partId]), class: "on-screen" }, label("Compare"));

  const judgement = (row) =>
    html(
      "div",
      { class: "finding replacement" },
      html("div", {}, partLink(row.other_part_id), html("div", {}, badge(row.verdict, VERDICT_TONES[row.verdict]), " ", beside(row.other_part_id))),
      html(
        "div",
        {},
        row.order_code ? [label("Order code:"), " ", html("b", {}, row.order_code)] : label("No build of it is as good."),
        html("ul", {}, [...row.differences, ...row.claims].map((text) => html("li", {}, text))),
      ),
    );
  const entry = (other) => [
    [partLink(other.part_id), other.quality !== "ok" && [" ", badge(other.quality)]],
    ...["c_kn", "c0_kn"].map((key) => [shown(other[key]), shareOf(other[key], part[key])]),
    html("div", { class: "places" }, buildOf(other)),
    beside(other.part_id),
  ];
  const why = replacements
    ? label("Of the same size, but rated lower, or drilled or built otherwise. `rollbook equivalents {0}` judges these too.", part.part_id)
    : label("Of the same size. This publication has too many parts to judge them here; `rollbook equivalents {0}` does.", part.part_id);
  return [
    html("h3", {}, label("Replacements")),
    !judged.length && !others.length && html("p", {}, label("No other maker has a part of this size.")),
    judged.length > 0 && [
      html("p", { class: "quiet" }, label("Best first, against the build {0}. A drop-in has nothing that is known to be worse.", judged[0].compared_with)),
      html("div", { class: "list" }, judged.map(judgement)),
    ],
    others.length > 0 && [
      html("p", { class: "quiet", id: "same-size" }, why),
      listing(["Part", "C, kN", "C0, kN", "Build", ""], others.slice(0, MOST_OF_A_SIZE).map(entry), 1, 2),
      others.length > MOST_OF_A_SIZE && html("p", {}, label("And {0} more.", others.length - MOST_OF_A_SIZE)),
    ],
  ];
}

/** By how much a figure differs from the first part's. */
function shareOf(value, first) {
  const percent = value && first ? Number((100 * (value / first - 1)).toFixed(1)) : 0;
  return percent !== 0 && html("span", { class: "quiet" }, ` (${percent > 0 ? "+" : ""}${percent}\u00a0%)`);
}

/** What can be compared of a part, by group. Each fact has a `key` and a `text`; equal texts are no difference. */
function factsOf(own) {
  const { part } = own;
  const figure = (key, value, unit, more) => ({ key, value, text: `${value} ${unit ?? ""}`.trim(), ...more });
  const printed = (value) =>
    figure(value.attribute, value.value, value.unit, {
      doubted: isDoubted(own, value.attribute),
      note: own.printings.some((cell) => cell.attribute === value.attribute && cell.read_by === "transcription") && "typed",
    });
  const doubted = part.quality !== "ok";
  const holeFacts = (hole) =>
    Object.entries(hole)
      .filter(([name, value]) => value !== null && !/part_id|ring|hole_set|quality/.test(name))
      .map(([name, value]) => ({
        key: `${hole.ring} ${hole.hole_set}: ${name.replaceAll("_", " ")}`,
        text: String(value),
        doubted: hole.quality !== "ok",
      }));
  const codes = (option) => own.options.filter((offer) => offer.option === option).map((offer) => offer.code);
  return {
    Values: own.values.filter((value) => !value.attribute.includes("_holes_")).map(printed),
    Build: Object.entries(BUILD_WORDS)
      .filter(([key]) => part[key] !== null)
      .map(([key, words]) => ({ key: BUILD_TITLES[key], text: words[part[key]], isWord: true })),
    "Computed limits": part.m0_knm === null ? [] : [
      figure("Permissible static moment M0", rounded(part.m0_knm), "kN·m", { doubted }),
      figure("Permissible static axial load Fa0", rounded(part.fa0_kn), "kN", { doubted }),
      figure("Speed, rpm", Math.round(part.max_speed_rpm), null, { note: part.speed_basis === "assumed" && "assumed" }),
    ],
    "Mounting holes": own.holes.flatMap(holeFacts),
    "Order codes": distinct(own.options.map((offer) => offer.option)).map((key) => ({ key, text: codes(key).join(", ") })),
    // Makers give one name to unlike grades, so the limits of all grades stand together.
    "Tolerances, µm": distinct(own.tolerances.map((row) => row.quantity)).map((key) => {
      const rows = own.tolerances.filter((row) => row.quantity === key);
      const grades = (limits) => rows.filter((row) => limitsOf(row) === limits).map(gradeOf).join(", ");
      const text = distinct(rows.map(limitsOf)).map((limits) => `${grades(limits)}: ${limits}`).join("\n");
      return { key, text, doubted: rows.some((row) => row.quality !== "ok") };
    }),
  };
}

function comparisonTable(details, attributes) {
  const facts = details.map(factsOf);
  const partIds = details.map((own) => own.part.part_id);

  function cell(fact, first) {
    const text = fact?.isWord ? label(fact.text) : (fact?.text ?? "–");
    return html(
      "td",
      { class: Boolean(fact && first) && fact.text !== first.text && "differs" },
      fact?.doubted ? [html("mark", { class: "doubted" }, text), " ", badge("flagged", "warning")] : text,
      shareOf(fact?.value, first?.value),
      fact?.note ? [" ", badge(fact.note, "noted")] : null,
    );
  }

  function group(title) {
    const keys = distinct(facts.flatMap((own) => own[title].map((fact) => fact.key))).sort(byTitleOrder);
    const rows = keys.map((key) => {
      const entries = facts.map((own) => own[title].find((fact) => fact.key === key));
      return html("tr", {}, html("th", { scope: "row" }, titleOf(key)), entries.map((fact) => cell(fact, entries[0])));
    });
    const heading = html("tr", { class: "group" }, html("th", { colspan: details.length + 1 }, label(title)));
    return rows.length > 0 && html("tbody", {}, heading, rows);
  }

  function heading({ part }, index) {
    const judged = details[0].replacements?.find((row) => row.other_part_id === part.part_id);
    const without = compareAddress(partIds.filter((_, other) => other !== index));
    return html(
      "th",
      { scope: "col" },
      html("a", { href: partAddress(part.part_id) }, part.part_id.replace(":", "\n")),
      html(
        "div",
        {},
        part.quality !== "ok" && [badge(part.quality), " "],
        judged ? [badge(judged.verdict, VERDICT_TONES[judged.verdict]), " "] : null,
        details.length > 2 && html("a", { href: without, class: "on-screen quiet" }, label("Remove")),
      ),
    );
  }

  const head = html("thead", {}, html("tr", {}, html("td"), details.map(heading)));
  return html("div", { class: "scroll side-by-side" }, html("table", attributes, head, Object.keys(facts[0]).map(group)));
}

function comparisonOf(details) {
  const [first, ...others] = details;
  const onPaper = [];
  do onPaper.push(comparisonTable([first, ...others.splice(0, OTHERS_ON_PAPER)], {}));
  while (others.length);
  return [
    html("p", { class: "quiet" }, label("What differs from the first part is marked ≠. A dash is a value that is not known.")),
    html("div", { class: "on-screen" }, comparisonTable(details, { id: "comparison" })),
    html("div", { class: "on-paper" }, onPaper),
  ];
}
