// The pages work without this. It keeps what has `data-live` (seconds) up to date, and spares slips in forms.

const lastSeen = new Map([...document.querySelectorAll("[data-live]")].map(part => [part.id, part.outerHTML]));

function replace(part, fresh) {
  const within = (root, selector) => [...root.querySelectorAll(selector)];
  const open = within(part, "details").map(details => details.open);
  const scrolled = within(part, ".scroll, .reviews").map(box => [box.scrollLeft, box.scrollTop]);
  const focused = within(part, "a, summary").indexOf(document.activeElement);
  const ticked = within(part, "input:checked").map(box => box.name + box.value);
  part.replaceWith(fresh);
  within(fresh, "[type=checkbox]").forEach(box => { box.checked ||= ticked.includes(box.name + box.value); });
  within(fresh, "details").forEach((details, n) => { details.open = open[n] ?? details.open; });
  within(fresh, ".scroll, .reviews").forEach((box, n) => box.scrollTo(...(scrolled[n] ?? [0, 0])));
  within(fresh, "a, summary")[focused]?.focus({ preventScroll: true });
}

async function refresh() {
  const response = await fetch(location.href, { signal: AbortSignal.timeout(10000) });
  if (response.status === 401) location.reload();
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (fresh && fresh.outerHTML !== lastSeen.get(part.id)) {
      lastSeen.set(part.id, fresh.outerHTML);
      replace(part, fresh);
    }
  }
}

async function keepLive() {
  let isOffline = false;
  for (let round = 0; document.querySelector("[data-live]"); round++) {
    const asked = Math.min(...[...document.querySelectorAll("[data-live]")].map(part => part.dataset.live));
    // A long queue means many browsers waiting, so they ask less and less often.
    const seconds = Math.max(asked, Math.min(3, 0.2 * round));
    await new Promise(resolve => {
      setTimeout(resolve, 1000 * (isOffline ? 3 : seconds));
      // Whoever comes back to a tab must not read what was true when they left it.
      document.onvisibilitychange = resolve;
    });
    if (document.hidden) continue;
    isOffline = await refresh().then(() => false, () => true);
    document.body.classList.toggle("offline", isOffline);
    document.querySelectorAll(".while-online").forEach(part => { part.hidden = isOffline; });
    document.querySelectorAll(".while-offline").forEach(part => { part.hidden = !isOffline; });
  }
}

document.addEventListener("change", ({ target }) => {
  const { megabytes, tooLarge } = target.dataset;
  if (megabytes) target.setCustomValidity(target.files[0]?.size > megabytes * 2 ** 20 ? tooLarge : "");
});

// A double click must not send a form twice.
document.addEventListener("submit", event => {
  if (event.target.ariaBusy) event.preventDefault();
  event.target.ariaBusy = "true";
  setTimeout(() => { event.target.ariaBusy = null; }, 15000);
});
addEventListener("pageshow", () => [...document.forms].forEach(form => { form.ariaBusy = null; }));

// A formula that cannot wrap, such as a wide matrix, is set smaller. Past what can be read, it scrolls.
function fitFormulas() {
  for (const math of document.querySelectorAll(".statement math")) {
    math.style.fontSize = "";
    const widest = Math.max(0, ...[...math.querySelectorAll("mrow:not([linebreak])")].map(row => row.scrollWidth));
    const share = math.parentElement.clientWidth / (widest + 2);
    if (share && share < 1) math.style.fontSize = `${Math.max(0.6, share) * 1.05}em`;
  }
}
addEventListener("resize", fitFormulas);
document.addEventListener("toggle", fitFormulas, true);

fitFormulas();
keepLive();
