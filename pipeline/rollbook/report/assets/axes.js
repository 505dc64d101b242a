// Logarithmic plots, and that of a suspect value in its series.

const MARGIN = { left: 46, right: 12, top: 24, bottom: 36 };

/** A logarithmic axis over the values, from pixel `start` to pixel `end`. */
function logScale(values, start, end) {
  const least = Math.log10(values.reduce((a, b) => Math.min(a, b)));
  const most = Math.log10(values.reduce((a, b) => Math.max(a, b)));
  const padding = Math.max((most - least) * 0.07, 0.03);
  const [low, high] = [least - padding, most + padding];
  const at = (value) => Number((start + ((Math.log10(value) - low) / (high - low)) * (end - start)).toFixed(1));
  return { at, ticks: ticksBetween(low, high) };
}

/** Round values between two logarithms, at the coarsest step that gives at least three. */
function ticksBetween(low, high) {
  let ticks = [];
  for (const steps of [[1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 5, 7], [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9]]) {
    ticks = [];
    for (let power = Math.floor(low); power <= high; power++) ticks.push(...steps.map((s) => rounded(s * 10 ** power)));
    ticks = ticks.filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high);
    if (ticks.length >= 3) break;
  }
  return ticks;
}

function axes(width, height, xs, ys, onClick) {
  const x = logScale(xs, MARGIN.left, width - MARGIN.right);
  const y = logScale(ys, height - MARGIN.bottom, MARGIN.top);
  const floor = height - MARGIN.bottom;
  const draw = (xLabel, yLabel, ...marks) =>
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yLabel} against ${xLabel}` },
      x.ticks.map((tick) => [
        svg("path", { class: "grid", d: `M${x.at(tick)} ${MARGIN.top}V${floor}` }),
        svg("text", { x: x.at(tick), y: floor + 15, "text-anchor": "middle" }, tick),
      ]),
      y.ticks.map((tick) => [
        svg("path", { class: "grid", d: `M${MARGIN.left} ${y.at(tick)}H${width - MARGIN.right}` }),
        svg("text", { x: MARGIN.left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, tick),
      ]),
      svg("path", { class: "axis", d: `M${MARGIN.left} ${MARGIN.top}V${floor}H${width - MARGIN.right}` }),
      svg("text", { x: width - MARGIN.right, y: height - 3, "text-anchor": "end" }, xLabel),
      svg("text", { x: 2, y: 12 }, yLabel),
      marks,
    );
  const point = ([across, up, partId], kind, r) =>
    svg(
      "circle",
      { class: kind, cx: x.at(across), cy: y.at(up), r, click: () => onClick?.(partId) },
      svg("title", {}, `${partId}: ${up} at ${across} mm`),
    );
  return { x, y, draw, point };
}

function drawSeries(box, plot, onClick) {
  const [size, value, partId] = plot.flagged;
  if (value <= 0) return box.remove();
  const others = plot.others.filter(([, up]) => up > 0);
  const meant = plot.suggested > 0 ? [[size, plot.suggested, partId]] : [];
  const all = [plot.flagged, ...meant, ...others];
  const { x, y, draw, point } = axes(340, 190, all.map(([across]) => across), all.map(([, up]) => up), onClick);
  box.replaceChildren(
    draw(
      plot.x,
      plot.y,
      meant.map(([, up]) => svg("path", { class: "link", d: `M${x.at(size)} ${y.at(value)}V${y.at(up)}` })),
      others.map((other) => point(other, "neighbour", 3.5)),
      meant.map((suggestion) => point(suggestion, "suggested", 5)),
      point(plot.flagged, "flagged", 5),
    ),
  );
}
