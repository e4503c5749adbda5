// Buildings and roads, painted tile by tile on canvases: a city stays responsive.
const { map } = hazmap;

// Paths as flat arrays, in the local frame and in Web Mercator from 0 to 1, with each path's box in the latter.
function unpack({ step, owners, sizes, moves }) {
  const local = new Float32Array(moves.length), world = new Float64Array(moves.length);
  const starts = new Int32Array(sizes.length + 1), owner = new Int32Array(sizes.length), boxes = new Float64Array(4 * sizes.length);
  let x = 0, y = 0, feature = 0;
  sizes.forEach((size, path) => {
    owner[path] = feature += owners[path];
    starts[path + 1] = starts[path] + 2 * size;
    const box = [1, 1, 0, 0];
    for (let i = starts[path]; i < starts[path + 1]; i += 2) {
      const [lat, lon] = hazmap.toLatLng((local[i] = (x += moves[i]) * step), (local[i + 1] = (y += moves[i + 1]) * step));
      const u = (world[i] = lon / 360 + 0.5);
      const v = (world[i + 1] = 0.5 - Math.atanh(Math.sin((lat * Math.PI) / 180)) / (2 * Math.PI));
      box[0] = Math.min(box[0], u), box[1] = Math.min(box[1], v), box[2] = Math.max(box[2], u), box[3] = Math.max(box[3], v);
    }
    boxes.set(box, 4 * path);
  });
  return { local, world, starts, owner, boxes };
}

// paint(context, paths in the tile, trace(path), zoom)
function tiles({ world, starts, owner, boxes }, pane, paint) {
  const layer = L.gridLayer({ pane, tileSize: 512, maxZoom: 22, updateWhenZooming: false });
  layer.createTile = (tile) => {
    const ratio = Math.min(window.devicePixelRatio || 1, 2), scale = 256 * 2 ** tile.z;
    const canvas = hazmap.el("canvas", { width: 512 * ratio, height: 512 * ratio }), context = canvas.getContext("2d");
    const left = 512 * tile.x, top = 512 * tile.y, paths = [];
    const [west, north, east, south] = [left - 8, top - 8, left + 520, top + 520].map((pixel) => pixel / scale);
    for (let p = 0; p < owner.length; p++)
      if (boxes[4 * p] < east && boxes[4 * p + 2] > west && boxes[4 * p + 1] < south && boxes[4 * p + 3] > north) paths.push(p);
    const trace = (p, least = 0) => {
      if (Math.max(boxes[4 * p + 2] - boxes[4 * p], boxes[4 * p + 3] - boxes[4 * p + 1]) * scale < least) {
        const side = Math.max(least, (10 * scale) / 3e7); // too small for an outline, or sent as a dot: about 10 m
        return context.rect(world[starts[p]] * scale - left - side / 2, world[starts[p] + 1] * scale - top - side / 2, side, side);
      }
      for (let i = starts[p]; i < starts[p + 1]; i += 2)
        context[i === starts[p] ? "moveTo" : "lineTo"](world[i] * scale - left, world[i + 1] * scale - top);
    };
    context.scale(ratio, ratio);
    paint(context, paths, trace, tile.z);
    return canvas;
  };
  return layer;
}

for (const { title, address, credit } of data.tiles || []) {
  const layer = L.tileLayer(address, { attribution: hazmap.escape(credit), maxNativeZoom: 19, maxZoom: 22 });
  hazmap.addOverlay(`${title} (${data.words.online})`, layer, address === data.tiles[0].address);
}

if (data.water?.length)
  hazmap.addOverlay(data.words.water, L.layerGroup(data.water.map((shape) => hazmap.draw(shape, hazmap.style(data.waterSymbol), "ground"))), !data.tiles?.length);

if (data.roads?.sizes.length) {
  const roads = unpack(data.roads);
  const lines = (features) => Array.from(roads.owner.keys()).filter((p) => features.includes(roads.owner[p]))
    .map((p) => Array.from(roads.local.subarray(roads.starts[p], roads.starts[p + 1])));
  for (const [name, features] of data.roads.named || []) hazmap.findable(name, data.words.street, () => ({ lines: lines(features) }));
  // By rank: colour, width, dashes, and the zoom from which it shows.
  const pens = [["#a08c66", 3, [], 0], ["#b0a183", 2.4, [], 0], ["#b5b0a5", 1.8, [], 0], ["#c2beb5", 1.2, [], 12],
    ["#c2beb5", 0.7, [3, 2], 14], ["#77736b", 0.9, [7, 3], 0]];
  hazmap.addOverlay(data.words.roads, tiles(roads, "roads", (context, paths, trace, zoom) => {
    for (let rank = pens.length - 1; rank >= 0; rank--) {
      const [strokeStyle, width, dashes, from] = pens[rank];
      if (zoom < from) continue;
      Object.assign(context, { strokeStyle, lineWidth: width * (dashes.length ? 1 : 1.35 ** (zoom - 15)), lineJoin: "round" });
      context.setLineDash(dashes);
      context.beginPath();
      for (const p of paths) if (data.roads.ranks[roads.owner[p]] === rank) trace(p);
      context.stroke();
    }
  }));
}

// For a view's `buildings`: the colour of the first [shape, colour] that holds a corner of each building.
hazmap.buildingsIn = () => () => null;

if (data.buildings?.sizes.length) {
  const buildings = unpack(data.buildings), { local, starts, owner } = buildings;
  let colourOf = () => null;
  const layer = tiles(buildings, "buildings", (context, paths, trace, zoom) => {
    Object.assign(context, { strokeStyle: "rgba(20, 20, 20, 0.6)", lineWidth: zoom < 17 ? 0.4 : 0.7 });
    for (let k = 0; k < paths.length; ) {
      const feature = owner[paths[k]], colour = colourOf(feature);
      context.beginPath();
      while (k < paths.length && owner[paths[k]] === feature) trace(paths[k++], 1.2);
      context.fillStyle = colour || "rgba(125, 122, 115, 0.45)";
      context.fill("evenodd");
      if (colour && zoom >= 15) context.stroke();
    }
  });
  hazmap.addOverlay(data.words.buildings, layer);
  hazmap.on("view", (view) => {
    colourOf = view.buildings?.() || (() => null);
    layer.redraw();
  });
  // Leaflet 1.9 redraws at the map's fractional zoom, which is no tile zoom.
  layer.redraw = () => map.hasLayer(layer) && layer.remove().addTo(map);
  hazmap.buildingsIn = (areas) => {
    const ranks = new Uint8Array(owner.reduce((a, b) => Math.max(a, b)) + 1).fill(areas.length);
    owner.forEach((feature, p) => {
      for (let rank = 0; rank < ranks[feature]; rank++)
        for (let i = starts[p]; i < starts[p + 1] && rank < ranks[feature]; i += 2)
          if (hazmap.contains(areas[rank][0], local[i], local[i + 1])) ranks[feature] = rank;
    });
    return (feature) => areas[ranks[feature]]?.[1];
  };
}
