// The map's markers, zoom and pan. The outlines are already in the page.
function siteMap(svg, data, { pick, point }) {
  const PRICES = [75, 100, 125, 150, 200, 300]; // $/MWh: the tops of the colours' bands
  const NUMBERED = 10, DOTS_A_PATH = 200;
  const MARKERS = 600; // further sites are dots in a few paths, which a browser draws far faster
  const DEEPEST_ZOOM = 64;
  const { width, height } = svg.viewBox.baseVal;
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
    $("numbers").style.fontSize = `${12 * pixel}px`;
    const taken = [];
    for (const label of $("numbers").children) {
      const { site, radius } = label.marker, at = [data.x[site] + (radius + 2) * pixel, data.y[site] + 4 * pixel];
      const free = taken.every(([x, y]) => Math.abs(x - at[0]) > 16 * pixel || Math.abs(y - at[1]) > 12 * pixel);
      if (free) taken.push(at);
      for (const [name, value] of [["x", at[0]], ["y", at[1]], ["opacity", +free]]) label.setAttribute(name, value);
    }
  }

  function drawKey(byPrice) {
    const bands = [...PRICES.map((top, i) => (i ? `${PRICES[i - 1]}–${top}` : `under ${top}`)), `over ${PRICES.at(-1)}`];
    const keys = byPrice ? bands.map((words, i) => [`key-dots band-${i}`, words]) : [["key-ring blue pays", "Feasible"], ["key-dots stone", "Not feasible"]];
    const title = byPrice ? [element("b", "", "Needs, $/MWh")] : [];
    if (byPrice) keys.push(["key-ring pays", "feasible"]);
    $("map-key").replaceChildren(...title, ...keys.map(([style, words]) => element("span", "", element("i", style), words)));
  }

  // `rows` are in the table's order; the lists and `title` are by row. Without `needed`, colour is the verdict.
  function show(rows, { site, feasible, rank, kw, needed, title }) {
    const band = (row) => PRICES.filter((top) => (needed[row] ?? Infinity) >= top).length;
    const style = (row) => `${feasible[row] ? "yes" : "no"} ${needed ? `band-${band(row)}` : feasible[row] ? "blue" : "stone"}`;
    const faint = (row) => (needed ? band(row) === PRICES.length : !feasible[row]);
    const placed = rows.filter((row) => data.x[site[row]] !== null), circled = placed.slice(0, MARKERS);
    const crowds = {};
    for (const row of placed.slice(MARKERS).reverse()) (crowds[style(row)] ??= []).push(`M${data.x[site[row]]} ${data.y[site[row]]}h0`);
    // A browser draws many short paths far sooner than one long one.
    const pieces = (dots) => Array.from({ length: Math.ceil(dots.length / DOTS_A_PATH) }, (_, i) => dots.slice(i * DOTS_A_PATH, (i + 1) * DOTS_A_PATH));
    $("crowd").replaceChildren(
      ...Object.entries(crowds).flatMap(([name, dots]) => pieces(dots).map((piece) => shape("path", { class: name, d: piece.join("") }))),
    );
    $("map-note").textContent = placed.length > MARKERS ? `Circles are the first ${MARKERS} rows; small dots are the rest.` : "";
    drawKey(needed);

    const largestKw = kw.reduce((a, b) => Math.max(a, b), 0), largest = placed.length > MARKERS ? 13 : 21;
    markers = new Map();
    $("markers").replaceChildren(
      ...[...circled].sort((a, b) => faint(b) - faint(a) || feasible[a] - feasible[b] || kw[b] - kw[a]).map((row) => {
        const own = site[row], circle = shape("circle", { cx: data.x[own], cy: data.y[own] });
        // The table has the same links, in order, so the keyboard skips these.
        const attributes = { href: data.page[own] ?? "#ranking", tabindex: -1, class: style(row), "data-id": data.id[own] };
        const link = shape("a", attributes, shape("title", {}, title(row)), circle);
        if (!data.page[own]) link.onclick = () => pick(own);
        link.onmouseenter = () => point(own);
        link.onmouseleave = () => point(null);
        markers.set(own, { site: own, circle, radius: Math.max(largest / (faint(row) ? 7 : 4.4), largest * Math.sqrt(Math.max(kw[row], 0) / largestKw) || 0) });
        return link;
      }),
    );
    const label = (row) => Object.assign(shape("text", {}, rounding.whole(rank[row])), { marker: markers.get(site[row]) });
    $("numbers").replaceChildren(...circled.slice(0, NUMBERED).map(label));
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
  svg.ondblclick = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    look(at.x, at.y, view.zoom * 2);
  };
  $("zoom-in").onclick = () => look(view.x, view.y, view.zoom * 2);
  $("zoom-out").onclick = () => look(view.x, view.y, view.zoom / 2);
  addEventListener("resize", () => look(view.x, view.y, view.zoom));

  const light = (site) => markers.forEach(({ circle }, own) => circle.classList.toggle("lit", own === site));
  return { show, frame, light };
}
