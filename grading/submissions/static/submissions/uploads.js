// Says at once that files are too large, before a phone spends minutes on sending them.

document.addEventListener("change", ({ target }) => {
  const { megabytes, megabytesInAll = megabytes, tooLarge } = target.dataset;
  if (!megabytes) return;
  const sizes = [...target.files].map((file) => file.size / 2 ** 20);
  const fits = Math.max(...sizes) <= megabytes && sizes.reduce((a, b) => a + b, 0) <= megabytesInAll;
  target.setCustomValidity(fits ? "" : tooLarge);
  if (!fits) target.reportValidity();
});
