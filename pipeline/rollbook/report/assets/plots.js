// The report's plots: a suspect value in its series, and C0 against bore for each maker.

const MAKERS_AT_ONCE = 8;
const openPart = (partId) => (location.hash = destination(partAddress(partId)));

function drawSeriesPlots() {
  for (const box of document.querySelectorAll("[data-series]")) {
    const folded = box.closest("details");
    const draw = () => drawSeries(box, JSON.parse(box.dataset.series), openPart);
    if (!folded) draw();
    folded?.addEventListener("toggle", draw, { once: true });
    addEventListener("beforeprint", draw, { once: true });
  }
}

function drawMakerPlots() {
  const isRated = (part) => part.c0_kn !== null;
  const rated = PARTS.filter(isRated);
  if (!rated.length) return byId("maker-plots").append(html("p", {}, label("No part has a printed radial rating.")));
  const width = Math.max(Math.min(byId("maker-plots").clientWidth, 500), 300);
  const [bores, ratings] = [rated.map((part) => part.bore_mm), rated.map((part) => part.c0_kn)];
  const { x, y, draw, point } = axes(width, 280, bores, ratings, openPart);
  const spot = (part) => `M${Math.round(x.at(part.bore_mm))} ${Math.round(y.at(part.c0_kn))}h0`;
  const backdrop = [...new Set(rated.map(spot))].join("");
  const waiting = [...PARTS_BY_MAKER].map(([maker, parts]) => [maker, parts.filter(isRated)]);

  function card([maker, parts]) {
    const [sound, flagged] = [parts.filter((p) => p.quality === "ok"), parts.filter((p) => p.quality !== "ok")];
    // Parts that fall on one pixel are drawn once.
    const points = (some, kind, r) =>
      [...new Map(some.map((part) => [spot(part), part])).values()].map((part) =>
        point([part.bore_mm, part.c0_kn, part.part_id], kind, r),
      );
    const behind = svg("path", { class: "backdrop", d: backdrop });
    const marks = [behind, points(sound, "own", 3), points(flagged, "flagged", 3)];
    return html(
      "article",
      { class: "card" },
      html("h3", {}, maker, " ", html("span", { class: "quiet" }, label("{0} rated", parts.length.toLocaleString("en")))),
      html("div", { class: "plot" }, draw("d, mm", "C0, kN", marks)),
    );
  }

  function drawMore() {
    byId("maker-plots").append(...waiting.splice(0, MAKERS_AT_ONCE).map(card));
    byId("more-makers").hidden = !waiting.length;
  }

  byId("more-makers").addEventListener("click", drawMore);
  addEventListener("beforeprint", () => {
    while (waiting.length) drawMore();
  });
  drawMore();
}

drawSeriesPlots();
drawMakerPlots();
