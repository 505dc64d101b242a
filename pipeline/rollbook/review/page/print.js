// The print beside the grid, as text or as pictures of its pages. A run of its figures can be chosen.

const placeKey = ({ page, line }) => `${page} ${line}`;

/** In characters. A converter that writes one cell a line makes lines no longer than this. */
const LONGEST_CELL = 22;
const isName = (text) => /^\p{L}{2,}.*\d\d/u.test(text);

/** The text of a line, with each of its figures as an element. */
function withFigures(text, figures) {
  const pieces = [];
  for (const figure of figures) {
    const start = text.indexOf(figure.text);
    if (start < 0) continue;
    pieces.push(text.slice(0, start), (figure.node = html("span", { class: "figure" }, figure.text)));
    text = text.slice(start + figure.text.length);
  }
  return [pieces, text];
}

/** Lines of one cell each run on, and a designation begins a new row, so that a table looks like one again. */
function printedLines(lines, figures) {
  const byLine = Map.groupBy(figures, placeKey);
  const rows = [];
  for (const line of lines) {
    const pieces = withFigures(line.text.replace(/[\r\n]/g, " "), (byLine.get(placeKey(line)) ?? []).filter((figure) => !figure.node));
    const isCell = line.text.length <= LONGEST_CELL;
    if (!isCell || isName(line.text) || rows.at(-1)?.className !== "flow") {
      rows.push(html("div", { class: isCell && "flow", "data-line": line.line ?? "" }));
    }
    rows.at(-1).append(html("span", { title: line.line }, pieces));
  }
  return rows;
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
  return printedLines(lines, figures);
}

/** `1-3, 7` as numbers. A page that is only a picture has no line that would tell of it. */
function pagesOf(ranges) {
  return ranges.split(",").flatMap((range) => {
    const [first, last = first] = range.match(/\d+/g).map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** The field `stepField` says how far apart the figures of a run are, and `room` gives how many a run has whose end is not chosen. */
async function printPane(documentId, { span, lines, figures }, { stepField, room, chosen }) {
  const node = html("div", { id: "print", tabindex: 0, role: "application", "aria-label": said("The print") });
  const pages = new Set([...(span.pages ? pagesOf(span.pages) : []), ...lines.map((line) => line.page)]);
  for (const page of pages) {
    const own = (list) => list.filter((one) => one.page === page);
    filled(node, {}, [await printedPage(documentId, page, own(lines), own(figures))]);
  }
  let first = null;
  let last = null;
  const step = () => Math.max(Math.floor(stepField.value) || 1, 1);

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

  function setStep(figuresApart) {
    stepField.value = Math.max(figuresApart, 1);
    redraw();
  }

  function choose(index, isEnd) {
    const within = Math.min(Math.max(index, 0), figures.length - 1);
    if (isEnd && first !== null) last = within;
    else [first, last] = [within, null];
    figures[within]?.node?.scrollIntoView({ block: "nearest", inline: "nearest" });
    redraw();
  }

  /** The figure that is seen straight below this one, or above. */
  function beyondLine(index, direction) {
    const boxes = figures.map((figure) => figure.node?.getBoundingClientRect());
    const from = boxes[index];
    const distance = (box) => {
      const ahead = box && from ? direction * (box.y - from.y) : 0;
      return ahead > from?.height / 2 ? Math.round(ahead / from.height) * node.scrollWidth + Math.abs(box.x - from.x) : Infinity;
    };
    return boxes.reduce((best, box, other) => (distance(box) < distance(boxes[best]) ? other : best), index);
  }

  node.addEventListener("mousedown", (event) => {
    const index = figures.findIndex((figure) => figure.node === event.target);
    if (index < 0) return;
    event.preventDefault();
    if (event.altKey && first !== null) setStep(index - first);
    else choose(index, event.shiftKey);
    node.focus();
  });
  node.addEventListener("keydown", (event) => {
    if (["+", "-"].includes(event.key) && !event.ctrlKey && !event.metaKey) return setStep(step() + (event.key === "+" ? 1 : -1));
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

  /** Puts the cursor on the first figure from a place on. Where the names follow their figures, on the very first. */
  function begin({ page, line }) {
    const next = figures.findIndex((figure) => figure.page === page && (line === null || figure.line >= line));
    const index = next < 0 || figures.length - next < room() ? 0 : next;
    choose(index);
    if (figures[index]?.node) centre(node, figures[index].node);
  }

  return { node, take, point, redraw, begin };
}
