// Keeps the totals, the map, the supply curve and the ranking in step with the price and the filters.
(() => {
  const data = JSON.parse($("data").textContent);
  const priced = data.methods.find((method) => method.steps);
  const ANY_FEASIBLE = "any that is feasible";
  let method, price = null, outcome, picked = null;

  function point(site) {
    map?.light(site);
    table.light(site);
  }

  // A site with no page of its own is shown alone in the table.
  function pick(site) {
    $("search").value = data.id[site];
    picked = site;
    draw();
  }

  $("explorer").hidden = false;
  const filters = siteFilters(data);
  const map = $("map") && siteMap($("map"), data, { pick, point });
  const table = rankingTable(data, filters, { onSort: draw, point });

  // Works out the outcome for the method and the price that the controls hold.
  function evaluate() {
    const before = method;
    method = data.methods[$("method").selectedIndex];
    const typed = method === priced ? $("price").valueAsNumber : NaN;
    price = Number.isNaN(typed) ? null : Math.min(Math.max(typed, 0), HIGHEST_PRICE);
    outcome = price === null ? asStudied(method) : atPrice(method, price);
    if (priced) {
      if (method !== priced) $("price").value = "";
      $("slider").value = price ?? priced.valued.typical;
      $("own-price").ariaPressed = method === priced && price === null;
    }
    if (method !== before) {
      const several = new Set(method.verdict.filter((_, row) => method.feasible[row])).size > 1;
      const verdicts = new Set([...(several ? [ANY_FEASIBLE] : []), ...(method === priced ? ["feasible", "not feasible"] : []), ...method.verdicts]);
      $("verdict").replaceChildren(new Option("All", ""), ...[...verdicts].map((verdict) => new Option(verdict)));
      for (const curve of $("supply").children) curve.hidden = data.methods[curve.dataset.curve] !== method;
    }
    draw();
  }

  function drawTotals(rows) {
    const paying = rows.filter((row) => outcome.feasible[row]);
    const sum = (key) => paying.reduce((total, row) => total + outcome.values[key][row], 0);
    const sites = `${rounding.whole(paying.length)} of ${rounding.whole(rows.length)}`, capacity = rounding.power(sum("capacity_kw"));
    $("total-sites").textContent = sites;
    $("total-capacity").textContent = capacity;
    $("total-energy").textContent = rounding.energy(sum("energy_mwh"));
    $("total-capital").textContent = method.year ? rounding.dollars(sum("capital_usd")) : "–";
    const at = price !== null ? `a contract price of $${price} per MWh` : method.valued?.words;
    const narrowed = [...filters.keys, "search", "verdict", "least"].filter((id) => $(id).value);
    const only = narrowed.map((id) => `${$(id).parentElement.firstChild.textContent.trim()}: ${$(id).selectedOptions?.[0].text ?? $(id).value}`);
    $("showing").textContent = [`Under ${method.name}${at ? `, at ${at}` : ""}`, ...only].join(". ") + ".";
    if (priced) $("pays").textContent = method === priced ? `${sites} feasible: ${capacity}` : `A price switches to ${priced.name}`;
  }

  function draw() {
    const wanted = filters.test(), verdict = $("verdict").value, least = $("least").valueAsNumber;
    const { capacity_kw: kw, break_even_usd_per_mwh: needed } = outcome.values;
    const places = [...method.site.keys()].filter((row) => (picked === null ? wanted(method.site[row]) : method.site[row] === picked));
    const matches = (row) => (verdict === ANY_FEASIBLE ? outcome.feasible[row] : !verdict || outcome.verdict[row] === verdict) && !(kw[row] < least);
    const rows = table.show(method, outcome, picked === null ? places.filter(matches) : places);
    drawTotals(rows);
    map?.show(rows, {
      ...outcome,
      site: method.site,
      kw,
      needed,
      title: (row) =>
        `${outcome.rank[row]}. ${table.nameOf(method.site[row])}: ${outcome.verdict[row]}, ${rounding.power(kw[row] ?? 0)}` +
        (needed?.[row] ? `; needs ${rounding.price(needed[row])} per MWh` : ""),
    });
    if (method === priced) {
      const words = price === null ? priced.valued.name : `$${price}`;
      drawSupply($("curve"), supplyOf(method, places), { price: price ?? priced.valued.typical, words, year: method.year, onPick: setPrice });
    }
  }

  function setPrice(value) {
    if (value !== undefined) $("price").value = value;
    $("method").selectedIndex = data.methods.indexOf(priced);
    evaluate();
  }

  function frame() {
    const wanted = filters.test(), narrowed = ["state", "county", "river"].some((id) => $(id)?.value);
    map?.frame(narrowed ? [...data.id.keys()].filter(wanted) : []);
  }

  for (const form of document.forms) form.onsubmit = (event) => event.preventDefault();
  $("controls").oninput = ({ target }) => {
    picked = null;
    if (target.id === "state") filters.offer();
    if (target.id === "method") evaluate();
    else draw();
    if (filters.keys.includes(target.id)) frame();
  };
  $("clear").onclick = () => {
    for (const id of ["search", "verdict", "least", ...filters.keys]) $(id).value = "";
    picked = null;
    filters.offer();
    draw();
    frame();
  };
  if (priced) {
    $("price").oninput = () => setPrice();
    $("price").onchange = () => price !== null && ($("price").value = price);
    $("slider").oninput = () => setPrice($("slider").value);
    $("own-price").onclick = () => setPrice("");
    for (const link of document.querySelectorAll("[data-price]")) link.onclick = () => setPrice(+link.dataset.price);
  }
  for (const link of document.querySelectorAll("[data-method]")) {
    link.onclick = () => {
      $("method").value = link.dataset.method;
      evaluate();
    };
  }
  evaluate();
  // On Back, a browser refills the controls after this script has run.
  addEventListener("pageshow", () => {
    const refilled = ["price", "search", "least", ...filters.keys].some((id) => $(id)?.value);
    if (refilled || $("method").selectedIndex || $("rows").selectedIndex) evaluate();
  });
})();
