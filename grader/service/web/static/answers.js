// Typed answers: shows how each is read, and keeps what is not handed in yet for as long as the tab is open.
{
  const form = document.getElementById("hand-in");
  const answers = form ? [...document.querySelectorAll("fieldset.answer")] : [];
  const boxesOf = answer => [...answer.querySelectorAll("input:not([type=hidden])")];
  const asStored = text => text.replace(/["'“”‘’]/g, "").replace(/\s+/g, " ").trim();
  const stateOf = box => (box.type === "text" ? asStored(box.value) : box.checked);
  const isChanged = box => stateOf(box) !== (box.type === "text" ? box.defaultValue : box.defaultChecked);
  // With the form's secret in its name, a draft is one student's. With `was`, it ends once it is handed in.
  const draftOf = answer => `draft ${form.elements.csrf.value} ${location.pathname} ${answer.dataset.variable}`;
  const wasOf = answer => answer.querySelector("[type=hidden]").value;

  const mark = answer => {
    const boxes = boxesOf(answer), isUnsent = boxes.some(isChanged);
    answer.classList.toggle("changed", isUnsent);
    document.body.classList.toggle("has-unsent", Boolean(document.querySelector(".answer.changed")));
    if (isUnsent) sessionStorage.setItem(draftOf(answer), JSON.stringify([wasOf(answer), boxes.map(stateOf)]));
    else sessionStorage.removeItem(draftOf(answer));
  };

  const restore = answer => {
    const [was, states] = JSON.parse(sessionStorage.getItem(draftOf(answer))) ?? [];
    if (was !== wasOf(answer)) return;
    boxesOf(answer).forEach((box, n) => { box[box.type === "text" ? "value" : "checked"] = states[n] ?? ""; });
  };

  const preview = async answer => {
    const reading = answer.querySelector(".reading"), boxes = boxesOf(answer), turn = answer.turn;
    const given = boxes.filter(stateOf).map(box => [box.name, box.value]);
    let shown = [];
    if (boxes.some(box => box.type === "text" && stateOf(box))) {
      try {
        const body = new URLSearchParams([["csrf", form.elements.csrf.value], ...given]);
        const response = await fetch(form.dataset.preview, { method: "POST", body });
        shown = new DOMParser().parseFromString(await response.text(), "text/html").querySelector(".reading").childNodes;
      } catch {
        shown = [reading.dataset.failed];
      }
    }
    if (turn !== answer.turn) return;
    reading.replaceChildren(...shown);
    reading.ariaBusy = null;
  };

  for (const answer of answers) {
    answer.addEventListener("input", () => {
      answer.querySelector(".reading").ariaBusy = "true";
      clearTimeout(answer.turn);
      answer.turn = setTimeout(preview, 400, answer);
      mark(answer);
    });
    restore(answer);
    mark(answer);
    preview(answer);
  }
}
