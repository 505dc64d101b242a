// How an item and the changes are drawn.

const TOKEN = new URLSearchParams(location.search).get("token");

function address(path, parameters = {}) {
  const given = Object.entries({ ...parameters, token: TOKEN }).filter(([, value]) => value !== null);
  return `${path}?${new URLSearchParams(given)}`;
}

/** It is taken away where the file has no pages to draw. */
function picture(documentId, page, box) {
  if (page === null) return null;
  const source = address("/picture", { document: documentId, page, box });
  return html("img", { src: source, alt: "", error: (event) => event.target.remove() });
}

function printedRows(source) {
  const width = Math.max(...[...source.header, ...source.rows].map((row) => row.length));
  const columns = [...Array(width).keys()];
  const isMarked = (row, column) => row === source.row && source.columns.includes(column);
  const header = source.header.map((row) =>
    html("tr", {}, columns.map((column) => html("th", { class: row[column] ? null : "gap" }, row[column] ?? ""))),
  );
  const body = source.rows.map((row, index) => {
    const cell = (column) => (isMarked(index, column) ? html("mark", {}, row[column] || "–") : (row[column] ?? ""));
    return html("tr", { class: index === source.row ? "own" : null }, columns.map((n) => html("td", {}, cell(n))));
  });
  return html("div", { class: "scroll" }, html("table", { class: "printed" }, header, body));
}

function sourceCard(source, index, all) {
  const choice = source.text !== null && [html("kbd", {}, index + 1), " ", html("b", {}, source.text), " "];
  return html(
    "article",
    { class: "card source" },
    html(
      "p",
      {},
      choice,
      all.length > 1 && [source.edition ?? label("undated"), " ", source.published && badge("published", "ok"), " "],
      html("span", { class: "quiet" }, source.where),
    ),
    source.box && picture(source.document_id, source.page, source.box),
    printedRows(source),
    source.note && html("small", {}, source.note),
  );
}

function placeCard([documentId, page], lines) {
  const excerpt = lines.length > 0 && html("pre", {}, lines.join("\n"));
  return (page !== null || excerpt) && html("article", { class: "card source" }, excerpt || picture(documentId, page, null));
}

function itemView(item, evidence, group) {
  const figure = (title, value, kind) =>
    value !== null &&
    html("div", { class: kind }, html("small", {}, label(title)), html("b", {}, value), ` ${evidence.unit ?? ""}`);
  const peer = (other) => html("span", { class: other === item ? "current" : "quiet" }, other.subject ?? other.check);
  const about = html(
    "article",
    { class: "card" },
    html("p", {}, badge(item.tone), " ", html("span", { class: "quiet" }, item.check)),
    html("h2", { id: "subject" }, [item.subject, item.attribute].filter(Boolean).join(" ")),
    html("div", { class: "figures" }, figure("Published", evidence.published), figure("Suggested", item.suggested, "meant")),
    html("p", { id: "message" }, evidence.message),
    !item.can_be_decided && html("p", { class: "quiet" }, label("No decision settles this. Mend its cause, or skip it.")),
    group.length > 1 && [
      html("small", {}, label("{0} of the same cause. Hold Shift to answer for all of them.", group.length)),
      html("div", { class: "peers" }, group.slice(0, 24).map(peer), group.length > 24 && "…"),
    ],
  );
  const plot = evidence.plot && html("div", { class: "card plot" });
  const top = html("div", { class: "item" }, about, plot);
  if (plot) drawSeries(plot, evidence.plot);
  const sources = evidence.at ? placeCard(evidence.at, evidence.lines) : evidence.sources.map(sourceCard);
  return [top, html("div", { class: "stack" }, sources)];
}

function causeCard(cause) {
  const line = (tag, cells) => html("tr", {}, cells.map((cell, n) => html(tag, { class: n > 1 ? "n" : null }, cell)));
  const after = (row) => [html("b", {}, shown(row.new)), html("span", { class: "quiet" }, row.share ?? label(row.change))];
  const rows = cause.rows.map((row) => line("td", [row.subject, row.attribute, shown(row.old), ...after(row)]));
  const header = line("th", [...["Subject", "Attribute", "Before", "After"].map((text) => label(text)), ""]);
  return html(
    "article",
    { class: "card cause" },
    html(
      "h3",
      {},
      badge(cause.cause ?? "document", "plain"),
      cause.document_id && ` raw/${cause.document_id}`,
      " ",
      html("span", { class: "quiet" }, label("{0} added, {1} removed, {2} changed", cause.added, cause.removed, cause.changed)),
    ),
    html("div", { class: "scroll" }, html("table", {}, html("thead", {}, header), html("tbody", {}, rows))),
    cause.more > 0 && html("small", {}, label("And {0} more, which `rollbook {1}` lists.", cause.more, "--at draft changes --all")),
  );
}

function changesView(draft, waiting) {
  return [
    html("h2", {}, label("What publishing would change")),
    html("p", { class: "quiet" }, waiting ? label("{0} still waits, and stays flagged.|{0} still wait, and stay flagged.", waiting) : label("Nothing waits for a decision.")),
    draft.editions.map((text) => html("p", { class: "quiet" }, text)),
    draft.stops && html("div", { class: "verdict error stops" }, draft.stops),
    html("div", { class: "stack" }, draft.causes.length ? draft.causes.map(causeCard) : label("Publishing would change no value.")),
  ];
}
