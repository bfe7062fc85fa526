// The desk works without this. It adds the keys (whatever has `data-key`), running totals, and trying a call in place.
// It starts as soon as the page is parsed, before any deferred script, so that a quick marker loses no key.
document.addEventListener("readystatechange", () => {
  const one = (selector, root = document) => root?.querySelector(selector);
  const all = (selector, root = document) => [...root?.querySelectorAll(selector) ?? []];
  const number = text => Number(text.replace(",", ".").replace("−", "-"));
  const rounded = value => String(Math.round(value * 100) / 100);
  const ARROWS = { ArrowLeft: "k", ArrowRight: "j" };
  const mark = one("#mark");

  function onKey(event) {
    const { key, target } = event;
    const isTyping = target.matches("textarea, select, input:not([type=checkbox], [type=radio])");
    if (event.isComposing || event.altKey) return;
    if (key === "Escape") return target.blur?.();
    if (key === "Enter") {
      const isOwn = target.closest("a, button, summary, textarea, #call");
      if (!mark || (isOwn && !((event.ctrlKey || event.metaKey) && mark.contains(target)))) return;
      event.preventDefault();
      // The key that a marker presses out of habit replaces nobody's mark.
      if (event.repeat || one("[data-replaces]")) return;
      const keep = one("#call [value=keep]");
      return keep && !isUnsaved() ? keep.click() : saveAndGo("unmarked");
    }
    if (isTyping || event.ctrlKey || event.metaKey || (key in ARROWS && target.type === "radio")) return;
    const control = all("[data-key]").find(each => each.dataset.key === (ARROWS[key] ?? key.toLowerCase()));
    if (!control) return;
    event.preventDefault();
    if (control.matches("textarea")) {
      control.focus();
      control.selectionStart = control.value.length;
    } else if (control.matches("input:not([type=checkbox])")) {
      control.focus();
      control.select();
    } else if (!event.repeat) control.click();
  }

  // Marking one answer.

  const held = () => JSON.stringify([...new FormData(mark)]);
  let opened = mark?.dataset.unsaved ? "" : mark && held(), isSent = false;
  const isUnsaved = () => mark && !isSent && held() !== opened;

  function saveAndGo(then) {
    const button = one("button[name=then]", mark), usual = button.value;
    button.value = then;
    mark.requestSubmit(button);
    button.value = usual;
  }

  function keepConsistent({ target }) {
    const items = all("[name=item]", mark), points = mark.elements.points;
    if (target === points && points.value) items.forEach(item => { item.checked = false; });
    if (items.includes(target) && target.checked) {
      points.value = "";
      for (const item of items) if (item !== target && [item.value, target.value].includes("none")) item.checked = false;
    }
    const ticked = items.filter(item => item.checked), typed = points.value.trim() ? number(points.value) : NaN;
    const score = ticked.length ? Math.max(0, ticked.reduce((sum, item) => sum + Number(item.dataset.points), 0)) : typed;
    one("[data-score]").value = Number.isNaN(score) ? "–" : rounded(score);
  }

  function onMarkClick({ target }) {
    const { full, comment } = target.closest("button")?.dataset ?? {}, { points, comment: box } = mark.elements;
    if (full) {
      const items = all("[name=item]", mark);
      items.forEach(item => { item.checked = item.dataset.points > 0; });
      points.value = items.some(item => item.checked) ? "" : String(Number(full));
      keepConsistent({});
    }
    if (comment) box.value = [box.value.trim(), comment].filter(Boolean).join(" ");
    // Or Enter would press it again, and not save.
    if (full || comment) document.activeElement.blur();
  }

  if (mark) {
    all("[hidden]", mark).forEach(part => { part.hidden = false; });
    mark.addEventListener("input", keepConsistent);
    mark.addEventListener("click", onMarkClick);
    mark.addEventListener("submit", event => {
      // With no points typed, the mark would fix the old call's score while the new one's is shown.
      const keep = one("#call [value=keep]");
      isSent = !keep || Boolean(mark.elements.points.value.trim());
      if (isSent) return;
      event.preventDefault();
      one("#unkept").hidden = false;
      keep.focus();
    });
    if (mark.dataset.unsaved) {
      keepConsistent({});
      mark.scrollIntoView({ block: "nearest" });
    }
    addEventListener("pageshow", () => { isSent = false; });
    addEventListener("beforeunload", event => isUnsaved() && event.preventDefault());
    for (const link of all("[data-then]")) {
      link.addEventListener("click", event => {
        // After a refusal, only the marker's own Save may replace what is there.
        if (!isUnsaved() || mark.dataset.unsaved) return;
        event.preventDefault();
        saveAndGo(link.dataset.then);
      });
    }
    for (const details of all("details[id]")) {
      details.open = sessionStorage.getItem(details.id) === "true";
      details.addEventListener("toggle", () => sessionStorage.setItem(details.id, details.open));
    }
    // A click in a PDF gives it the keys. They come back when the pointer leaves it.
    addEventListener("pointermove", ({ target }) => {
      if (!document.activeElement.matches("iframe") || target === document.activeElement) return;
      document.activeElement.blur();
      window.focus();
    });
  }

  // Trying a call.

  let latest = 0;

  async function showCall(address, body) {
    const turn = ++latest;
    if (body) one("#work").ariaBusy = "true";
    const keep = one("#call [value=keep]");
    if (keep) keep.disabled = true;
    const response = await fetch(address, body && { method: "POST", body }).catch(() => null);
    const page = new DOMParser().parseFromString(await response?.text() ?? "", "text/html");
    if (turn !== latest) return;
    one("#work").ariaBusy = null;
    const panel = one("#call"), focused = panel.contains(document.activeElement) && document.activeElement.id;
    if (!response?.ok) {
      const said = one("#call [role=alert], [role=alert] p", page)?.textContent ?? panel.dataset.failed;
      all("[role=alert], .verdict", panel).forEach(part => part.remove());
      return panel.append(Object.assign(document.createElement("p"), { className: "alert", role: "alert", textContent: said }));
    }
    for (const id of ["call", "functions", ...body ? ["work"] : []]) one(`#${id}`).replaceWith(page.getElementById(id));
    if (focused) document.getElementById(focused)?.focus();
  }

  function tryCall(form, changed) {
    const values = all("select + input", form).filter(input => input.previousElementSibling.value === "=");
    const lacking = changed?.name !== "function" && values.find(input => !input.value.trim());
    if (lacking) return lacking.focus();
    showCall(form.action, new URLSearchParams(new FormData(form)));
  }

  document.addEventListener("change", ({ target }) => target.form?.id === "call" && tryCall(target.form, target));
  document.addEventListener("submit", event => {
    if (event.submitter?.value !== "try") return;
    event.preventDefault();
    event.stopPropagation();
    tryCall(event.target);
  }, true);
  const opener = one("[data-call]");
  opener?.addEventListener("click", event => { event.preventDefault(); showCall(opener.href); });
  if (opener?.dataset.call) showCall(opener.href);

  // Settling a group, and changing a rubric.

  function countTicked(group, { target }) {
    const boxes = all("[name=answer]", group), every = one("[data-all]", group), { outcome, points } = group.elements;
    if (target === every) boxes.forEach(box => { box.checked = every.checked; });
    if (target === points && ["", "full"].includes(outcome.value)) outcome.value = "set";
    if (target?.name === "outcome" && target.value === "full") points.value = "";
    const ticked = boxes.filter(box => box.checked);
    every.checked = ticked.length === boxes.length;
    every.indeterminate = ticked.length > 0 && !every.checked;
    points.required = ["set", "add"].includes(outcome.value);
    one("[data-count]").value = ticked.reduce((sum, box) => sum + Number(box.dataset.students), 0);
  }

  const group = one("#group"), rubric = one("#rubric");
  if (group) {
    one(".all", group).hidden = false;
    group.addEventListener("input", event => countTicked(group, event));
    countTicked(group, {});
  }
  rubric?.addEventListener("input", () => {
    const points = all("[data-points]", rubric).map(input => Math.max(0, number(input.value) || 0));
    one("[data-best]").value = rounded(points.reduce((sum, each) => sum + each, 0));
  });

  document.addEventListener("keydown", onKey);
}, { once: true });
