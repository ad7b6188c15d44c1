// Search, and the filters by place, owner and status. They choose sites, whatever the method and the price.
function siteFilters(data) {
  const MOST_CHOICES = 500; // the nation has some 20,000 owners, and no one can use such a list
  const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const keys = Object.keys(data.facets).filter((key) => $(key));
  const of = (key, site) => data.facets[key].values[data.facets[key].index?.[site] ?? 0];
  const chosen = (key) => ($(key)?.value ? +$(key).value : null);
  let searchable;

  // Each list offers what the chosen state has, and of a long one what the leading sites have.
  function offer() {
    const state = chosen("state");
    const sites = [...data.id.keys()].filter((site) => state === null || data.facets.state.index[site] === state);
    for (const key of keys) {
      const { values, index } = data.facets[key], before = $(key).value;
      const present = [...new Set(key === "state" ? index : sites.map((site) => index[site]))];
      const listed = present.slice(0, MOST_CHOICES).sort((a, b) => !values[a] - !values[b] || collator.compare(values[a], values[b]));
      const options = [new Option("All", ""), ...listed.map((value) => new Option(values[value] || "(none given)", value))];
      if (present.length > MOST_CHOICES) {
        options.push(new Option(`${rounding.whole(present.length - MOST_CHOICES)} more: choose a state, or search`, ""));
        options.at(-1).disabled = true;
      }
      $(key).replaceChildren(...options);
      if (before && listed.includes(+before)) $(key).value = before;
    }
  }

  function test() {
    const words = plain($("search").value).split(/\s+/).filter(Boolean);
    const wanted = keys.filter((key) => chosen(key) !== null).map((key) => [data.facets[key].index, chosen(key)]);
    if (words.length) {
      const places = ["river", "county", "state", "dam_owner"];
      searchable ??= data.id.map((id, site) => plain([id, data.name[site], ...places.map((key) => of(key, site))].join(" ")));
    }
    return (site) => wanted.every(([index, value]) => index[site] === value) && words.every((word) => searchable[site].includes(word));
  }

  offer();
  return { offer, test, of, keys, byName: collator.compare };
}
