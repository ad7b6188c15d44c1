// The ranking: filter, sort and page it, and keep the map in step. Names only ever enter the page as text.
(() => {
  const $ = (id) => document.getElementById(id);
  const data = JSON.parse($("data").textContent);
  const [head, body] = $("table").children;
  const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const nameOf = (site) => data.name[site] || data.id[site];
  let method, columns, kw, rows, searchable, picked = null, order = { key: "rank", sign: 1 }, page = 0;

  function element(tag, className, ...content) {
    const made = document.createElement(tag);
    if (className) made.className = className;
    made.append(...content);
    return made;
  }

  function point(site) {
    map?.light(site);
    for (const row of body.children) row.classList.toggle("lit", row.site === site);
  }

  // A site with no page of its own is shown alone in the table.
  function pick(site) {
    $("search").value = data.id[site];
    picked = site;
    select();
  }

  $("explorer").hidden = false;
  const map = $("map") && siteMap($("map"), data, { pick, point });

  function chooseMethod() {
    method = data.methods[$("method").selectedIndex];
    kw = method.columns.find(({ key }) => key === "capacity_kw").values;
    columns = [
      { key: "rank", label: "Rank", value: (row) => row },
      { key: "name", label: "Site", text: true, value: (row) => nameOf(method.site[row]) },
      { key: "verdict", label: "Verdict", text: true, value: (row) => method.verdict[row] },
      ...method.columns.map((column) => ({ ...column, value: (row) => column.values[row] })),
    ];
    if (!columns.some(({ key }) => key === order.key)) order = { key: "rank", sign: 1 };
    const several = new Set(method.verdict.filter((_, row) => method.feasible[row])).size > 1;
    $("verdict").replaceChildren(
      new Option("All", ""),
      ...(several ? [new Option("any that is feasible", "feasible")] : []),
      ...method.verdicts.map((verdict, index) => new Option(verdict, index)),
    );
    head.replaceChildren(element("tr", "", ...columns.map(header)));
    select();
  }

  function header({ key, label, unit, text, values }) {
    const button = element("button", "", label, " ", element("small", "", unit ?? ""));
    button.type = "button";
    button.onclick = () => {
      const largestFirst = values && !key.endsWith("per_mwh");
      order = { key, sign: order.key === key ? -order.sign : largestFirst ? -1 : 1 };
      select();
    };
    const cell = element("th", text ? "t" : "", button);
    cell.scope = "col";
    cell.dataset.key = key;
    return cell;
  }

  function matching() {
    const words = plain($("search").value).split(/\s+/).filter(Boolean);
    const verdict = $("verdict").value, state = $("state").value, least = $("least").valueAsNumber;
    if (words.length) searchable ??= data.id.map((id, site) => plain(`${id} ${data.name[site]} ${data.river[site]} ${data.state[site]}`));
    return [...method.site.keys()].filter((row) => {
      const site = method.site[row];
      if (picked !== null) return site === picked;
      return (
        (verdict === "" || (verdict === "feasible" ? method.feasible[row] : method.verdict[row] === +verdict)) &&
        (state === "" || data.state[site] === state) &&
        !(kw[row] < least) &&
        words.every((word) => searchable[site].includes(word))
      );
    });
  }

  function select() {
    const { value } = columns.find(({ key }) => key === order.key);
    const compare = order.key === "name" ? collator.compare : (a, b) => a - b;
    // An unknown value comes last in either direction.
    rows = matching().sort((a, b) => (value(a) === null) - (value(b) === null) || order.sign * compare(value(a), value(b)));
    for (const cell of head.firstChild.children) {
      cell.ariaSort = cell.dataset.key !== order.key ? null : order.sign > 0 ? "ascending" : "descending";
    }
    map?.show(
      rows.map((row) => ({
        site: method.site[row],
        feasible: method.feasible[row],
        kw: kw[row],
        title: () => `${row + 1}. ${nameOf(method.site[row])}: ${method.verdicts[method.verdict[row]]}, ${rounding.figure(kw[row] ?? 0)} kW`,
      })),
      kw.reduce((a, b) => Math.max(a, b), 0),
    );
    turnTo(0);
  }

  function line(row) {
    const site = method.site[row];
    const name = element(data.page[site] ? "a" : "span", "name", nameOf(site));
    if (data.page[site]) name.href = data.page[site];
    const place = [data.id[site] !== nameOf(site) && data.id[site], data.river[site], data.state[site]].filter(Boolean);
    const flags = method.flags.filter((_, bit) => (method.flag[row] >> bit) & 1);
    const made = element(
      "tr",
      "",
      element("td", "", rounding.whole(row + 1)),
      element("td", "t site", name, element("small", "", place.join(" · ")), element("small", "doubt", flags.join(" · "))),
      element("td", "t", element("span", `verdict ${method.feasible[row] ? "yes" : "no"}`, method.verdicts[method.verdict[row]])),
      ...method.columns.map(({ style, values }) => element("td", "", values[row] === null ? "–" : rounding[style](values[row]))),
    );
    made.site = site;
    for (const event of ["mouseenter", "focusin"]) made.addEventListener(event, () => point(site));
    for (const event of ["mouseleave", "focusout"]) made.addEventListener(event, () => point(null));
    return made;
  }

  function turnTo(wanted) {
    const size = +$("rows").value, last = Math.max(Math.ceil(rows.length / size) - 1, 0);
    page = Math.min(Math.max(wanted, 0), last);
    const shown = rows.slice(page * size, (page + 1) * size), { whole } = rounding;
    body.replaceChildren(...shown.map(line));
    // Not `disabled`, which would throw the keyboard's focus away at the last page.
    $("previous").ariaDisabled = page === 0;
    $("next").ariaDisabled = page === last;
    const among = rows.length < method.site.length ? ` that match, among ${whole(method.site.length)}` : "";
    $("status").textContent = rows.length
      ? `${whole(page * size + 1)}–${whole(page * size + shown.length)} of ${whole(rows.length)}${among}, under ${method.name}`
      : "No site matches.";
  }

  $("controls").onsubmit = (event) => event.preventDefault();
  $("controls").oninput = ({ target }) => {
    picked = null;
    if (target.id === "method") chooseMethod();
    else select();
    if (target.id === "state") map?.frame(target.value ? rows.map((row) => method.site[row]) : []);
  };
  $("clear").onclick = () => {
    for (const id of ["search", "verdict", "state", "least"]) $(id).value = "";
    picked = null;
    select();
    map?.frame([]);
  };
  $("previous").onclick = () => turnTo(page - 1);
  $("next").onclick = () => turnTo(page + 1);
  $("rows").onchange = () => turnTo(0);
  chooseMethod();
  // On Back, a browser refills the controls after this script has run.
  addEventListener("pageshow", () => {
    if (data.methods[$("method").selectedIndex] !== method) chooseMethod();
    else if (["search", "state", "least"].some((id) => $(id).value) || $("rows").selectedIndex) select();
  });
})();
