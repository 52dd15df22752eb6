// Saving as one types, and rows that add themselves. Without this the Save button does the same.

const editor = document.getElementById("editor");
if (editor) {
  const status = document.getElementById("saving");
  let edits = 0, sent = 0, saved = 0, leavingTo = null, retry = null;

  const edited = () => {
    edits += 1;
    if (!status.classList.contains("unsaved")) status.textContent = editor.dataset.saving;
    htmx.trigger(editor, "edited");
  };

  const offerNames = () => {
    for (const table of ["nodes", "members"]) {
      const names = document.getElementById(`f.${table}`)?.querySelectorAll(".name input") ?? [];
      const ends = (name) => [...name.closest(".inputs").querySelectorAll("[list]")].map((end) => end.value);
      const joined = (parts) => parts.join(parts.some((part) => /[^\p{L}]/u.test(part)) ? "-" : "");
      // As the server names a member that has no name.
      for (const name of table === "members" ? names : []) name.placeholder = joined(ends(name));
      const known = [...names].map((name) => name.value || name.placeholder).filter(Boolean);
      document.getElementById(`names-of-${table}`).replaceChildren(...known.map((name) => new Option(name)));
    }
  };

  const addBlankAfter = (row) => {
    const blank = row.cloneNode(true);
    const [old, fresh] = [row.dataset.row, `new${Number(row.dataset.row.slice(3)) + 1}`];
    for (const element of [blank, ...blank.querySelectorAll("*")]) {
      element.classList.remove("faulty");
      for (const key of ["id", "name"]) {
        if (element.hasAttribute(key)) element.setAttribute(key, element.getAttribute(key).replace(old, fresh));
      }
      if (element.type === "checkbox") element.checked = element.defaultChecked;
      else if (["text", "textarea"].includes(element.type)) element.value = element.defaultValue;
    }
    blank.dataset.row = blank.firstElementChild.value = fresh;
    row.after(blank);
  };

  editor.addEventListener("input", ({ target }) => {
    if (target.matches("[data-more]")) return;
    if (target.type === "file") return editor.requestSubmit(document.getElementById("upload"));
    const row = target.closest("[data-row]");
    if (row && !row.nextElementSibling) addBlankAfter(row);
    offerNames();
    edited();
  });

  editor.addEventListener("click", ({ target }) => {
    const row = target.closest("[data-row]");
    if (target.matches("[data-remove]")) row.remove();
    else if (target.matches("[data-raise]")) row.previousElementSibling?.before(row);
    else return;
    edited();
  });

  // Enter moves down a column, as in a spreadsheet.
  editor.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input:not([type=file])")) return;
    event.preventDefault();
    const row = event.target.closest("[data-row]");
    const next = row?.nextElementSibling;
    if (next) document.getElementById(event.target.id.replace(row.id.slice(0, -4), next.id.slice(0, -4)))?.focus();
  });

  let sheetIsOpen = false;
  editor.addEventListener("htmx:beforeRequest", () => { sent = edits; });
  editor.addEventListener("htmx:beforeSwap", ({ detail }) => {
    // An ended session is answered with the sign-in page.
    if (detail.xhr.responseURL !== new URL(editor.getAttribute("action"), location).href) detail.shouldSwap = false;
    detail.xhr.isSaved = detail.shouldSwap;
    sheetIsOpen = document.getElementById("task-sheet")?.open ?? sheetIsOpen;
  });
  editor.addEventListener("htmx:afterRequest", ({ detail }) => {
    status.classList.toggle("unsaved", !detail.xhr.isSaved);
    clearTimeout(retry);
    if (!detail.xhr.isSaved) {
      status.textContent = editor.dataset.unsaved;
      leavingTo = null;
      retry = setTimeout(() => htmx.trigger(editor, "flush"), 5000);
      return;
    }
    saved = sent;
    if (saved < edits) status.textContent = editor.dataset.saving;
    else if (leavingTo && !editor.querySelector("[value=insist]")) location.assign(leavingTo);
    if (saved === edits) leavingTo = null;
    document.getElementById("task-sheet")?.toggleAttribute("open", sheetIsOpen);
    for (const marked of editor.querySelectorAll(".faulty")) marked.classList.remove("faulty");
    for (const notice of editor.querySelectorAll("[data-fault]")) {
      const element = document.getElementById(notice.dataset.fault);
      element?.classList.add("faulty");
      const more = element?.closest(".rare")?.closest(".rows").querySelector("[data-more]");
      if (more) more.checked = true;
    }
  });

  // A link waits for the last change to be saved, and closing the page asks first.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || link.hash || saved === edits || event.ctrlKey || event.metaKey) return;
    if (status.classList.contains("unsaved")) return;
    event.preventDefault();
    leavingTo = link.href;
    htmx.trigger(editor, "flush");
  });
  window.addEventListener("submit", (event) => {
    if (event.target !== editor || event.defaultPrevented) return;
    saved = edits;
    // The page is on its way out, and a late save would land on a scheme that has moved.
    editor.addEventListener("htmx:confirm", (late) => late.preventDefault());
  });
  window.addEventListener("beforeunload", (event) => { if (saved < edits) event.preventDefault(); });
  offerNames();
}
