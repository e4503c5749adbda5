// Shapes of the local frame (metres, y to the north): {disc: [x, y, r]} or {polygons, lines, points}.
const fit = data.projection;

function polynomials(pair, u, v) {
  let a = 0, b = 0;
  for (let k = 0; k < fit.powers.length; k++) {
    let term = 1;
    for (let i = fit.powers[k][0]; i > 0; i--) term *= u;
    for (let j = fit.powers[k][1]; j > 0; j--) term *= v;
    a += pair[0][k] * term;
    b += pair[1][k] * term;
  }
  return [a, b];
}

hazmap.toLatLng = (x, y) => {
  const [east, north] = polynomials(fit.forward, x / fit.size, y / fit.size);
  return [fit.lat + north, fit.lon + east];
};
hazmap.toLocal = ({ lat, lng }) => polynomials(fit.inverse, (lng - fit.lon) / fit.span, (lat - fit.lat) / fit.span);

// The same polygon as in the exported layers.
const SIDES = 128;
function polygonsOf(shape) {
  if (shape.disc && !shape.polygons) {
    const [x, y, r] = shape.disc, corner = r / Math.cos(Math.PI / SIDES), ring = [];
    for (let k = 0; k <= SIDES; k++) {
      const angle = (2 * Math.PI * k) / SIDES;
      ring.push(x + corner * Math.cos(angle), y + corner * Math.sin(angle));
    }
    shape.polygons = [[ring]];
  }
  return shape.polygons || [];
}
const pathsOf = (shape) => [...polygonsOf(shape).flat(), ...(shape.lines || []), ...(shape.points || [])];

hazmap.bounds = (shape) => {
  if (!shape.bounds) {
    const b = [Infinity, Infinity, -Infinity, -Infinity];
    for (const path of pathsOf(shape))
      for (let i = 0; i < path.length; i++) {
        b[i % 2] = Math.min(b[i % 2], path[i]);
        b[2 + (i % 2)] = Math.max(b[2 + (i % 2)], path[i]);
      }
    shape.bounds = b;
  }
  return shape.bounds;
};

hazmap.contains = (shape, x, y) => {
  if (!shape) return false;
  if (shape.disc) {
    const share = Math.hypot(x - shape.disc[0], y - shape.disc[1]) / shape.disc[2];
    if (share <= 1 || share > 1.001) return share <= 1;
  }
  const [west, south, east, north] = hazmap.bounds(shape);
  if (x < west || x > east || y < south || y > north) return false;
  return polygonsOf(shape).some((rings) => {
    let inside = false;
    for (const r of rings)
      for (let i = 2; i < r.length; i += 2)
        if (r[i - 1] > y !== r[i + 1] > y && x < r[i] + ((r[i - 2] - r[i]) * (y - r[i + 1])) / (r[i - 1] - r[i + 1]))
          inside = !inside;
    return inside;
  });
};

// To the outline, from inside as from outside.
hazmap.distanceToEdge = (shape, x, y) => {
  let least = Infinity;
  for (const p of pathsOf(shape))
    for (let i = 0; i < p.length; i += 2) {
      const j = Math.max(i - 2, 0), dx = p[j] - p[i], dy = p[j + 1] - p[i + 1];
      const t = Math.max(0, Math.min(1, ((x - p[i]) * dx + (y - p[i + 1]) * dy) / (dx * dx + dy * dy || 1)));
      least = Math.min(least, Math.hypot(x - p[i] - t * dx, y - p[i + 1] - t * dy));
    }
  return least;
};

// Whether a click at (x, y) is on a shape: inside a polygon, or within a few pixels of a line or a point.
hazmap.hits = (shape, x, y) =>
  polygonsOf(shape).length ? hazmap.contains(shape, x, y) : hazmap.distanceToEdge(shape, x, y) < 9 * hazmap.pixel();
hazmap.pixel = () => (156543 * Math.cos((fit.lat * Math.PI) / 180)) / 2 ** hazmap.map.getZoom();

// From the bottom up. Zones go in "zones"; "marks" is above the equipment.
["ground", "roads", "zones", "buildings", "site", "marks"].forEach((name, rank) => {
  hazmap.map.createPane(name).style.zIndex = 300 + 10 * rank;
});

hazmap.style = (symbol) => ({
  color: symbol.stroke || symbol.fill,
  stroke: Boolean(symbol.stroke),
  weight: 3.5 * (symbol.width ?? 0.3),
  dashArray: symbol.dashed ? "7 5" : null,
  fill: Boolean(symbol.fill),
  fillColor: symbol.fill,
  fillOpacity: symbol.opacity ?? 0.6,
});

// A Leaflet layer for a shape. Clicks go through it, to the map.
hazmap.draw = (shape, style, pane = "zones") => {
  const options = { interactive: false, pane, smoothFactor: 0.3, ...style }, layers = [];
  const path = (flat) => Array.from({ length: flat.length / 2 }, (_, i) => hazmap.toLatLng(flat[2 * i], flat[2 * i + 1]));
  if (shape && polygonsOf(shape).length) layers.push(L.polygon(shape.polygons.map((rings) => rings.map(path)), options));
  if (shape?.lines) layers.push(L.polyline(shape.lines.map(path), { ...options, stroke: true, fill: false }));
  for (const point of shape?.points || []) layers.push(L.circleMarker(path(point)[0], { radius: 6, ...options }));
  return L.featureGroup(layers);
};

// Two layers, which stop short of each end by some metres. A little to the right of the axis, so that its reverse shows too.
hazmap.arrow = ([x0, y0], [x1, y1], before, after, symbol, pane = "marks") => {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1, u = (x1 - x0) / length, v = (y1 - y0) / length;
  const head = Math.min(length / 4, 9 * hazmap.pixel()), side = head / 3, end = length - Math.min(after, length / 4);
  const at = (along, across) => [x0 + along * u + across * v, y0 + along * v - across * u];
  const tip = [...at(end, side), ...at(end - head, side + head / 2.5), ...at(end - head, side - head / 2.5), ...at(end, side)];
  return [
    hazmap.draw({ lines: [[...at(Math.min(before, length / 4), side), ...at(end - head, side)]] }, { ...hazmap.style(symbol), className: "hz-arrow" }, pane),
    hazmap.draw({ polygons: [[tip]] }, hazmap.style({ fill: symbol.stroke, opacity: 1 }), pane),
  ];
};

hazmap.fit = ([west, south, east, north]) =>
  hazmap.map.fitBounds([hazmap.toLatLng(west, south), hazmap.toLatLng(east, north)], {
    paddingTopLeft: [hazmap.panelWidth() + 20, 20],
    paddingBottomRight: [20 + hazmap.legendWidth(), 30],
    maxZoom: 19,
    animate: false,
  });

hazmap.fitShapes = (shapes) => {
  const all = shapes.filter(Boolean).map(hazmap.bounds);
  if (all.length) hazmap.fit([0, 1, 2, 3].map((k) => all.reduce((m, b) => Math[k < 2 ? "min" : "max"](m, b[k]), all[0][k])));
};
