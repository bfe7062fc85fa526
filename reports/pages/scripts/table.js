// Sorts and searches the table in `.sortable`, and unfolds the page for print. Without it, all rows show.
(() => {
  const collator = new Intl.Collator(document.documentElement.lang || undefined, { numeric: true, sensitivity: "base" });
  const plain = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  // Kept in the tab's history, so that it is as it was after a visit to a student.
  const view = { search: "", tag: "", column: 0, sign: 1, ...history.state?.table };
  let section, tools, rows, focused;

  const head = () => [...section.querySelector("thead tr").cells];
  const tagsOf = row => [...row.querySelectorAll("th small")].map(tag => tag.textContent);

  function valueOf(row, isNumber) {
    const cell = row.cells[view.column];
    const text = (view.column ? cell : cell.firstChild).textContent.trim();
    if (!isNumber) return text || null;
    return Number.isNaN(parseFloat(text)) ? null : parseFloat(text);
  }

  function sort() {
    const isNumber = head()[view.column].matches(".figure, .part");
    const compare = (a, b) => typeof a === "number" ? a - b : collator.compare(a, b);
    const keyed = rows.map(({ row }) => ({ row, value: valueOf(row, isNumber) }));
    // Cells with nothing in them come last, either way round.
    keyed.sort((a, b) => a.value === null || b.value === null
      ? (a.value === null) - (b.value === null) : view.sign * compare(a.value, b.value));
    section.querySelector("tbody").replaceChildren(...keyed.map(({ row }) => row));
    head().forEach((cell, n) => {
      cell.ariaSort = n !== view.column ? null : view.sign > 0 ? "ascending" : "descending";
    });
  }

  function filter() {
    const words = plain(view.search).split(/[\s,]+/);
    for (const { row, text, tags } of rows) {
      row.hidden = !(words.every(word => text.includes(word)) && (!view.tag || tags.includes(view.tag)));
    }
    const shown = rows.filter(({ row }) => !row.hidden).length;
    tools.querySelector("output").textContent = `${shown} / ${rows.length}`;
  }

  function change(changes, apply) {
    Object.assign(view, changes);
    apply();
    history.replaceState({ ...history.state, table: view }, "");
  }

  function offerTags() {
    const choice = tools.querySelector("select");
    const tags = [...new Set([view.tag, ...rows.flatMap(({ tags }) => tags)])].filter(Boolean).sort(collator.compare);
    choice.replaceChildren(choice.options[0], ...tags.map(tag => new Option(tag)));
    choice.value = view.tag;
  }

  function takeTools() {
    const fresh = section.querySelector(".finder");
    if (tools) return fresh.replaceWith(tools);
    tools = fresh;
    tools.hidden = false;
    const [search, choice] = tools.querySelectorAll("input, select");
    search.value = view.search;
    search.addEventListener("input", () => change({ search: search.value }, filter));
    choice.addEventListener("change", () => change({ tag: choice.value }, filter));
  }

  // The service's page replaces the table as results come in.
  function adopt() {
    const found = document.querySelector(".sortable");
    if (!found || found === section) return;
    const before = section?.contains(focused) && focused;
    section = found;
    rows = [...section.querySelector("tbody").rows].map(row => {
      const words = [...row.querySelectorAll("th, .text")].map(cell => cell.textContent);
      return { row, text: plain(words.join(" ")), tags: tagsOf(row) };
    });
    head().forEach((cell, column) => {
      const button = Object.assign(document.createElement("button"), { type: "button" });
      button.append(...cell.childNodes);
      cell.append(button);
      button.addEventListener("click", () => change({ column, sign: column === view.column ? -view.sign : 1 }, sort));
    });
    if (view.column >= head().length) view.column = 0;
    takeTools();
    offerTags();
    sort();
    filter();
    const isSame = other => other === before || other.outerHTML === before.outerHTML;
    if (before) [...section.querySelectorAll("a, button, input, select")].find(isSame)?.focus({ preventScroll: true });
  }

  addEventListener("focusin", ({ target }) => {
    if (section?.isConnected) focused = target;
  });
  addEventListener("focusout", ({ target }) => setTimeout(() => {
    if (focused === target && document.activeElement !== target) focused = null;
  }));
  new MutationObserver(adopt).observe(document.body, { childList: true, subtree: true });
  adopt();

  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll(".optgrade details:not([open])")];
    folded.forEach(details => { details.open = true; });
  });
  addEventListener("afterprint", () => folded.forEach(details => { details.open = false; }));
})();
