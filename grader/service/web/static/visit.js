// A page belongs to whoever was signed in when it loaded. Once that changes, it empties itself and leaves.
(() => {
  const visit = () => document.cookie.match(/(?:^|; )optgrade_visit=(\w+)/)?.[1];
  const own = visit();
  let hasEnded = false, isLeaving = false;

  function isOver() {
    if (!hasEnded && visit() !== own) {
      hasEnded = true;
      document.title = "optgrade";
      document.body?.replaceChildren();
      sessionStorage.clear();
    }
    // A page that is itself signing out, or opening a link, must not cancel that.
    if (hasEnded && !isLeaving) {
      isLeaving = true;
      location.replace("/signed-out/ended");
    }
    return hasEnded;
  }

  // What was fetched with the next person's cookie reaches no script.
  const send = window.fetch;
  window.fetch = async (...request) => {
    const response = isOver() || await send(...request);
    return isOver() ? new Promise(() => {}) : response;
  };

  let timer;
  addEventListener("beforeunload", () => {
    isLeaving = true;
    // A download leaves the page where it is.
    clearTimeout(timer);
    timer = setTimeout(() => { isLeaving = false; }, 3000);
  });
  addEventListener("pageshow", () => { isLeaving = false; isOver(); });
  for (const name of ["focus", "visibilitychange"]) addEventListener(name, isOver, true);
  for (const name of ["click", "submit"]) {
    addEventListener(name, event => isOver() && event.preventDefault(), true);
  }
  setInterval(isOver, 500);
})();
