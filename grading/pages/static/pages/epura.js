// Conveniences only: every page works without them.

document.documentElement.classList.add("scripted");

const answerFields = (form) => [...form.querySelectorAll(".answer :is(input:not([type=radio]), :checked)")];

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
  if (target.matches("input[readonly]")) target.select();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  const { confirm, confirmBlanks } = event.submitter?.dataset ?? {};
  const question = answerFields(form).some((field) => !field.value.trim()) ? confirmBlanks : confirm;
  const isDoubleClick = event.timeStamp - form.sentAt < 1000;
  if (isDoubleClick || (question && !window.confirm(question))) event.preventDefault();
  else form.sentAt = event.timeStamp;
});

// A folded section must not hide the field that stops its form from being sent.
document.addEventListener("invalid", ({ target }) => {
  target.closest("details")?.setAttribute("open", "");
}, true);

// The server's own zone is often UTC. Some browsers still give Kyiv's zone its old name.
const zones = document.querySelector("select[data-local-zone]");
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone?.replace("/Kiev", "/Kyiv");
if (zones && [...zones.options].some(({ value }) => value === zone)) zones.value = zone;

const answers = document.querySelector("form[data-draft]");
if (answers) {
  const say = (state) => {
    const status = document.getElementById("draft-status");
    status.textContent = answers.dataset[state];
    status.className = state;
  };
  answers.addEventListener("input", () => say("saving"));
  answers.addEventListener("htmx:afterRequest", ({ detail }) => {
    // An ended session is answered with the sign-in page, which is no success either.
    if (!detail.successful || !detail.xhr.responseURL.endsWith(answers.dataset.draft)) say("unsaved");
  });
  window.addEventListener("online", () => answers.dispatchEvent(new Event("change")));
  // Enter moves on to the next answer, as in a spreadsheet.
  answers.addEventListener("keydown", (event) => {
    const fields = answerFields(answers);
    const place = fields.indexOf(event.target);
    if (event.key !== "Enter" || place < 0) return;
    event.preventDefault();
    fields[place + 1]?.focus();
  });
}
