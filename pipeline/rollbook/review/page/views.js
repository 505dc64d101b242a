// How an item and the changes are drawn.

/** Screen pixels to a point of a page. A narrow screen scrolls, since a page that fits it cannot be read. */
const ZOOM = 2;

/** Lays an element over a box of a page's picture. */
function placed(node, [left, top, right, bottom]) {
  const sides = { left, top, width: right - left, height: bottom - top };
  for (const [name, points] of Object.entries(sides)) node.style[name] = `${points * ZOOM}px`;
  return node;
}

/** A page's picture under these marks. Null where the file has no pages to draw. */
async function pagePicture(documentId, page, marks) {
  const { picture } = await ask("/picture", null, { document: documentId, page });
  if (!picture) return null;
  const image = html("img", { src: picture.address, alt: "", width: Math.round(picture.width * ZOOM) });
  await image.decode();
  return html("div", { class: "page" }, image, marks);
}

/** Scrolls a frame, and not the window, so that something inside it is halfway down, and in sight across. */
function centre(frame, inside) {
  const [outer, inner] = [frame, inside].map((node) => node.getBoundingClientRect());
  const isAcross = inner.left < outer.left || inner.right > outer.right;
  frame.scrollBy(isAcross ? inner.x + inner.width / 2 - outer.x - outer.width / 2 : 0, inner.y + inner.height / 2 - outer.y - outer.height / 2);
}

/** A window on a page, with the cell in its middle. It is filled when the picture comes. */
function picture(documentId, page, box) {
  const frame = html("div", { class: box ? "window" : "window tall" });
  const mark = box && placed(html("span", { class: "spot" }), box.split(" ").map(Number));
  const fill = (drawn) => {
    if (!drawn) return frame.remove();
    frame.append(drawn);
    if (mark) centre(frame, mark);
  };
  pagePicture(documentId, page, mark).then(fill, () => fill(null));
  return frame;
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
      source.typed && [" ", badge("typed", "plain"), html("small", { class: "typed" }, source.typed)],
    ),
    source.box && source.page && picture(source.document_id, source.page, source.box),
    printedRows(source),
    source.note && html("small", {}, source.note),
  );
}

function placeCard([documentId, page], lines) {
  const excerpt = lines.length > 0 && html("pre", {}, lines.join("\n"));
  return (page !== null || excerpt) && html("article", { class: "card source" }, excerpt || picture(documentId, page, null));
}

/** `entry` is the decision that has lapsed, where the item is about one. */
function itemView(item, evidence, group, entry) {
  const figure = (title, value, kind) =>
    value !== null &&
    html("div", { class: kind }, html("small", {}, label(title)), html("b", {}, value), ` ${evidence.unit ?? ""}`);
  const peer = (other) => html("span", { class: other === item ? "current" : "quiet" }, other.subject ?? other.check);
  const about = html(
    "article",
    { class: "card" },
    html("p", {}, badge(item.tone), " ", html("span", { class: "quiet" }, item.check)),
    html("h2", { id: "subject" }, [item.subject, item.attribute].filter(Boolean).join(" ") || item.where),
    html("div", { class: "figures" }, figure("Published", evidence.published), figure("Suggested", item.suggested, "meant")),
    html("p", { id: "message" }, evidence.message),
    Boolean(entry) && html("p", {}, label("It was:"), " ", html("b", {}, decisionText(entry)), ` ${entry.reason}`),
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
    cause.more > 0 && html("small", {}, label("And {0} more.", cause.more)),
  );
}

/** A button for each group of the queue. */
function queueView(items, choose) {
  const line = ([first, ...rest]) => {
    const name = [first.subject, first.attribute].filter(Boolean).join(" ") || first.where || first.check;
    const button = html("button", { type: "button", click: () => choose(first) }, name, rest.length > 0 && ` +${rest.length}`);
    return html("li", {}, html("span", {}, button), html("span", { class: "quiet" }, first.check), badge(first.tone));
  };
  return html("ul", { class: "card decisions" }, [...Map.groupBy(items, (item) => item.group).values()].map(line));
}

function decisionText({ action, text, printed }) {
  if (action === "acknowledge" || action === "reject") return [label(action), `: ${printed[0]}`];
  return [label(action), action === "withhold" ? "" : `: ${text}`];
}

/** `buttons` gives those of an entry. */
function decisionsTable(entries, buttons = () => null) {
  const line = (entry) => {
    const about = entry.key === entry.place[1] ? entry.place[0] : entry.place.join(" ");
    const status = badge(entry.status ?? "new", entry.status === "lapsed" ? "warning" : "plain");
    const reason = [entry.reason, html("small", {}, [entry.by, entry.at].filter(Boolean).join(", "))];
    return html("li", {}, html("span", {}, html("b", {}, about), " ", decisionText(entry), " ", status), html("span", {}, reason), html("span", {}, buttons(entry)));
  };
  return html("ul", { class: "card decisions" }, entries.map(line));
}

function changesView(draft, waiting) {
  return [
    html("h2", {}, label("What publishing would change")),
    html("p", { class: "quiet" }, waiting ? label("{0} still waits, and stays flagged.|{0} still wait, and stay flagged.", waiting) : label("Nothing waits for a decision.")),
    draft.editions.map((text) => html("p", { class: "quiet" }, text)),
    draft.stops && html("div", { class: "verdict error stops" }, draft.stops),
    draft.decisions.length > 0 && [html("h3", {}, label("Decisions that it brings")), decisionsTable(draft.decisions)],
    html("div", { class: "stack" }, draft.causes.length ? draft.causes.map(causeCard) : label("Publishing would change no value.")),
  ];
}
