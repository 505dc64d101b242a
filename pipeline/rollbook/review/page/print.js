// The print beside the grid, as text or as pictures of its pages. A run of its figures can be chosen.

const placeKey = ({ page, line }) => `${page} ${line}`;

/** A line with each of its figures as an element. */
function printedLine({ text, line }, figures) {
  const pieces = [];
  for (const figure of figures) {
    const start = text.indexOf(figure.text);
    if (start < 0) continue;
    pieces.push(text.slice(0, start), (figure.node = html("span", { class: "figure" }, figure.text)));
    text = text.slice(start + figure.text.length);
  }
  return html("div", { "data-line": line ?? "" }, pieces, text);
}

/** The lines of one page, or its picture where the file has one. */
async function printedPage(documentId, page, lines, figures) {
  if (page !== null) {
    const boxed = figures.filter((figure) => figure.box);
    const marks = boxed.map((figure) => placed(html("span", { class: "figure", title: figure.text }), figure.box));
    const drawn = await pagePicture(documentId, page, marks).catch(() => null);
    if (drawn) {
      boxed.forEach((figure, index) => (figure.node = marks[index]));
      return drawn;
    }
  }
  const byLine = Map.groupBy(figures, placeKey);
  return lines.map((line) => printedLine(line, (byLine.get(placeKey(line)) ?? []).filter((figure) => !figure.node)));
}

/** `1-3, 7` as numbers. A page that is only a picture has no line that would tell of it. */
function pagesOf(ranges) {
  return ranges.split(",").flatMap((range) => {
    const [first, last = first] = range.match(/\d+/g).map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** `step` gives how far apart the figures of a run are, and `room` how many a run has whose end is not chosen. */
async function printPane(documentId, { span, lines, figures }, { step, room, chosen }) {
  const node = html("div", { id: "print", tabindex: 0, role: "application", "aria-label": said("The print") });
  const pages = new Set([...(span.pages ? pagesOf(span.pages) : []), ...lines.map((line) => line.page)]);
  for (const page of pages) {
    const own = (list) => list.filter((one) => one.page === page);
    filled(node, {}, [await printedPage(documentId, page, own(lines), own(figures))]);
  }
  let first = null;
  let last = null;

  function run(length = room()) {
    const found = [];
    if (first === null) return found;
    const end = last === null ? first + step() * (length - 1) : Math.max(first, last);
    for (let index = Math.min(first, last ?? first); index <= end && figures[index]; index += step()) found.push(figures[index]);
    return found;
  }

  function mark(name, marked) {
    for (const old of node.querySelectorAll(`.${name}`)) old.classList.remove(name);
    for (const figure of marked) figure?.node?.classList.add(name);
  }

  function redraw() {
    mark("in-run", run());
    mark("cursor", [figures[last ?? first]]);
    chosen(run());
  }

  function choose(index, isEnd) {
    const within = Math.min(Math.max(index, 0), figures.length - 1);
    if (isEnd && first !== null) last = within;
    else [first, last] = [within, null];
    figures[within]?.node?.scrollIntoView({ block: "nearest", inline: "nearest" });
    redraw();
  }

  /** The first figure of the line below, or of the one above. */
  function beyondLine(index, direction) {
    const rowOf = (figure) => `${placeKey(figure)} ${figure.box ? Math.round(figure.box[1]) : ""}`;
    let next = index;
    while (figures[next] && rowOf(figures[next]) === rowOf(figures[index])) next += direction;
    return figures[next] ? figures.findIndex((figure) => rowOf(figure) === rowOf(figures[next])) : index;
  }

  node.addEventListener("mousedown", (event) => {
    const index = figures.findIndex((figure) => figure.node === event.target);
    if (index < 0) return;
    event.preventDefault();
    choose(index, event.shiftKey);
    node.focus();
  });
  node.addEventListener("focus", () => first === null && choose(0));
  node.addEventListener("keydown", (event) => {
    const from = last ?? first ?? 0;
    const to = {
      ArrowRight: from + 1,
      ArrowLeft: from - 1,
      ArrowDown: beyondLine(from, 1),
      ArrowUp: beyondLine(from, -1),
      PageDown: from + 20,
      PageUp: from - 20,
      Home: 0,
      End: figures.length,
    }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    choose(to, event.shiftKey);
  });

  /** The texts of the run. Then the run moves on: beside this one if it has gaps, else after it. */
  function take(length) {
    const taken = run(length);
    if (!taken.length) return [];
    const start = figures.indexOf(taken[0]) + (step() > 1 ? 1 : taken.length);
    const hasEnd = last !== null;
    choose(start);
    if (hasEnd) choose(start + step() * (taken.length - 1), true);
    return taken.map((figure) => figure.text);
  }

  /** Shows where a typed figure was found. */
  function point(cell, text) {
    const there = cell?.found ? figures.filter((figure) => placeKey(figure) === placeKey(cell)) : [];
    const digits = (figure) => figure.normalize("NFKC").replace(/\D/g, "");
    const same = there.filter((figure) => digits(figure.text) === digits(text));
    const meant = same.length ? same : there;
    mark("found", meant);
    if (meant[0]?.node && document.activeElement !== node) centre(node, meant[0].node);
  }

  return { node, take, point, redraw };
}
