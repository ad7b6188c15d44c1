// The map's markers, zoom and pan. The outlines are already in the page.
function siteMap(svg, data, { pick, point }) {
  const MARKERS = 600; // further sites are dots in one path, which a browser draws far faster
  const DEEPEST_ZOOM = 64;
  const { width, height } = svg.viewBox.baseVal;
  const $ = (id) => document.getElementById(id);
  const make = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  let view = { x: width / 2, y: height / 2, zoom: 1 };
  let markers = new Map();

  function look(x, y, zoom) {
    zoom = Math.min(Math.max(zoom, 1), DEEPEST_ZOOM);
    const within = (value, size) => Math.min(Math.max(value, size / zoom / 2), size - size / zoom / 2);
    view = { x: within(x, width), y: within(y, height), zoom };
    svg.setAttribute("viewBox", [view.x - width / zoom / 2, view.y - height / zoom / 2, width / zoom, height / zoom].join(" "));
    svg.classList.toggle("zoomed", zoom > 1);
    const pixel = width / zoom / Math.max(svg.clientWidth, 320);
    for (const { circle, radius } of markers.values()) circle.setAttribute("r", radius * pixel);
  }

  // Each of `sites` is {site, feasible, kw, title}, in the order of the table.
  function show(sites, largestKw) {
    const placed = sites.filter(({ site }) => data.x[site] !== null);
    const rest = placed.slice(MARKERS);
    for (const [id, feasible] of [["crowd", 0], ["crowd-feasible", 1]]) {
      const dots = rest.filter((each) => each.feasible === feasible);
      $(id).setAttribute("d", dots.map(({ site }) => `M${data.x[site]} ${data.y[site]}h0`).join(""));
    }
    $("map-note").textContent = rest.length ? `Circles are the first ${MARKERS} rows; small dots are the rest.` : "";
    markers = new Map();
    const largestFirst = placed.slice(0, MARKERS).sort((a, b) => b.kw - a.kw);
    $("markers").replaceChildren(
      ...largestFirst.map(({ site, feasible, kw, title }) => {
        const link = make("a"), circle = make("circle"), tip = make("title");
        link.setAttribute("href", data.page[site] ?? "#ranking");
        link.setAttribute("tabindex", -1); // the table has the same links, in order
        link.setAttribute("class", feasible ? "yes" : "no");
        link.dataset.id = data.id[site];
        if (!data.page[site]) link.onclick = () => pick(site);
        link.onmouseenter = () => point(site);
        link.onmouseleave = () => point(null);
        circle.setAttribute("cx", data.x[site]);
        circle.setAttribute("cy", data.y[site]);
        tip.textContent = title();
        link.append(tip, circle);
        markers.set(site, { circle, radius: Math.max(3.5, 16 * Math.sqrt(Math.max(kw, 0) / largestKw) || 0) });
        return link;
      }),
    );
    look(view.x, view.y, view.zoom);
  }

  // Frames most of the sites, so that one wrong position does not decide the view. With none, the whole map.
  function frame(sites) {
    const [xs, ys] = [data.x, data.y].map((axis) => sites.map((site) => axis[site]).filter((at) => at !== null).sort((a, b) => a - b));
    if (!xs.length) return look(0, 0, 1);
    const low = Math.floor(xs.length / 200), high = xs.length - 1 - low;
    const zoom = 0.8 * Math.min(width / (xs[high] - xs[low]), height / (ys[high] - ys[low]), 12);
    look((xs[low] + xs[high]) / 2, (ys[low] + ys[high]) / 2, zoom);
  }

  let dragged = 0;
  svg.onpointerdown = () => (dragged = 0);
  svg.onpointermove = (event) => {
    if (!event.buttons || view.zoom === 1) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    const pixel = 1 / svg.getScreenCTM().a;
    look(view.x - event.movementX * pixel, view.y - event.movementY * pixel, view.zoom);
  };
  svg.addEventListener("click", (event) => dragged > 5 && (event.preventDefault(), event.stopPropagation()), true);
  svg.parentElement.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!step || view.zoom === 1) return;
    event.preventDefault();
    look(view.x + (step[0] * width) / view.zoom / 5, view.y + (step[1] * height) / view.zoom / 5, view.zoom);
  };
  $("zoom-in").onclick = () => look(view.x, view.y, view.zoom * 2);
  $("zoom-out").onclick = () => look(view.x, view.y, view.zoom / 2);
  addEventListener("resize", () => look(view.x, view.y, view.zoom));

  const light = (site) => markers.forEach(({ circle }, own) => circle.classList.toggle("lit", own === site));
  return { show, frame, light };
}
