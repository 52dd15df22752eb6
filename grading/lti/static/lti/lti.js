document.querySelector("form[data-send-at-once]")?.submit();

document.querySelector("[data-close-registration]")?.addEventListener("click", () => {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
});

document.querySelector("[data-tick-all]")?.addEventListener("click", ({ target }) => {
  for (const box of target.form.querySelectorAll("[type=checkbox]")) box.checked = true;
});
