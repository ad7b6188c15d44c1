// The ranking's table: sort it, page it, and lay it all out for the printer.
function rankingTable(data, filters, { onSort, point }) {
  const [head, body] = $("table").children, { whole } = rounding;
  const nameOf = (site) => data.name[site] || data.id[site];
  let method, outcome, columns, rows, onScreen, order = { key: "rank", sign: 1 }, page = 0;

  function header({ key, label, unit, text, style }) {
    const button = element("button", "", label, " ", element("small", "", unit ?? ""));
    button.type = "button";
    button.onclick = () => {
      const largestFirst = style && !key.endsWith("per_mwh");
      order = { key, sign: order.key === key ? -order.sign : largestFirst ? -1 : 1 };
      onSort();
    };
    const cell = element("th", text ? "t" : "", button);
    cell.scope = "col";
    cell.dataset.key = key;
    return cell;
  }

  function line(row) {
    const site = method.site[row];
    const name = element(data.page[site] ? "a" : "span", "name", nameOf(site));
    if (data.page[site]) name.href = data.page[site];
    const place = ["river", "county", $("state") && "state", "development_status"].filter(Boolean).map((key) => filters.of(key, site));
    const about = [data.id[site] !== nameOf(site) && data.id[site], ...place].filter((text) => text && text !== "none");
    const flags = method.flags.filter((_, bit) => (method.flag[row] >> bit) & 1);
    const made = element(
      "tr",
      "",
      element("td", "", whole(outcome.rank[row])),
      element(
        "td",
        "t site",
        name,
        element("small", "", about.join(" · "), " ", element("span", "check", flags.join(" · "))),
        element("small", "doubt", method.doubt[row] ? `Doubt: ${method.doubt[row]}` : ""),
      ),
      element("td", "t", element("span", `verdict ${outcome.feasible[row] ? "yes" : "no"}`, outcome.verdict[row])),
      ...columns.filter(({ style }) => style).map(({ style, value }) => element("td", "", value(row) === null ? "–" : rounding[style](value(row)))),
    );
    made.site = site;
    for (const event of ["mouseenter", "focusin"]) made.addEventListener(event, () => point(site));
    for (const event of ["mouseleave", "focusout"]) made.addEventListener(event, () => point(null));
    return made;
  }

  const among = () => (rows.length < method.site.length ? ` that match, among ${whole(method.site.length)}` : "");

  function turnTo(wanted) {
    const size = +$("rows").value, last = Math.max(Math.ceil(rows.length / size) - 1, 0);
    page = Math.min(Math.max(wanted, 0), last);
    const shown = rows.slice(page * size, (page + 1) * size);
    body.replaceChildren(...shown.map(line));
    // Not `disabled`, which would throw the keyboard's focus away at the last page.
    $("previous").ariaDisabled = page === 0;
    $("next").ariaDisabled = page === last;
    $("status").textContent = rows.length
      ? `${whole(page * size + 1)}–${whole(page * size + shown.length)} of ${whole(rows.length)}${among()}, under ${method.name}`
      : "No site matches.";
  }

  function forPaper() {
    const shown = rows.slice(0, data.printedRows), rest = rows.slice(data.printedRows);
    body.replaceChildren(...shown.map(line));
    // Chromium repeats a table's heading on each page, but not a button in it.
    const titles = columns.map(({ label, unit, text }) => element("th", text ? "t" : "", label, " ", element("small", "", unit ?? "")));
    onScreen ??= head.firstChild;
    head.replaceChildren(element("tr", "", ...titles));
    const feasible = rest.filter((row) => outcome.feasible[row]).length;
    const others = data.methods.length > 1 ? " The other methods' rankings are in ranking.csv." : "";
    $("printed").textContent = rest.length
      ? `The first ${whole(shown.length)} of ${whole(rows.length)} sites${among()}, which is the limit on paper. ` +
        `Left out: ${whole(rest.length)}, of which ${whole(feasible)} are feasible. ranking.csv has them all.`
      : `${rows.length === 1 ? "The one site" : `All ${whole(rows.length)} sites`}${among()}. The limit on paper is ${whole(data.printedRows)}.${others}`;
  }

  // Shows these rows of a method's outcome, and returns them in the table's order.
  function show(...given) {
    [method, outcome, rows] = given;
    columns = [
      { key: "rank", label: "Rank", value: (row) => outcome.rank[row] },
      { key: "name", label: "Site", text: true, value: (row) => nameOf(method.site[row]) },
      { key: "verdict", label: "Verdict", text: true, value: (row) => (outcome.feasible[row] ? 0 : method.verdicts.length) + method.verdict[row] },
      ...method.columns.filter(({ key }) => outcome.values[key]).map((column) => ({ ...column, value: (row) => outcome.values[column.key][row] })),
    ];
    if (!columns.some(({ key }) => key === order.key)) order = { key: "rank", sign: 1 };
    const layout = `${method.name} ${columns.length}`;
    if (head.dataset.layout !== layout) head.replaceChildren(element("tr", "", ...columns.map(header)));
    head.dataset.layout = layout;
    for (const cell of head.firstChild.children) {
      cell.ariaSort = cell.dataset.key !== order.key ? null : order.sign > 0 ? "ascending" : "descending";
    }
    const { value } = columns.find(({ key }) => key === order.key);
    const compare = order.key === "name" ? filters.byName : (a, b) => a - b;
    // An unknown value comes last in either direction.
    rows.sort((a, b) => (value(a) === null) - (value(b) === null) || order.sign * compare(value(a), value(b)) || outcome.rank[a] - outcome.rank[b]);
    turnTo(0);
    return rows;
  }

  $("previous").onclick = () => turnTo(page - 1);
  $("next").onclick = () => turnTo(page + 1);
  $("rows").onchange = () => turnTo(0);
  addEventListener("beforeprint", forPaper);
  addEventListener("afterprint", () => {
    if (onScreen) head.replaceChildren(onScreen);
    onScreen = null;
    turnTo(page);
  });
  const light = (site) => [...body.children].forEach((row) => row.classList.toggle("lit", row.site === site));
  return { show, light, nameOf };
}
