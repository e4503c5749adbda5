// The study's own picture, already in Web Mercator.
const corners = [0, 2].map((k) => L.CRS.EPSG3857.unproject(L.point(data.bounds[k], data.bounds[k + 1])));
hazmap.addOverlay(data.title, L.imageOverlay(data.address, corners, { pane: "ground" }));
