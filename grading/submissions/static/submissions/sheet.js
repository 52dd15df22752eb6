// Conveniences of the answer form: tapping the numbered links, and keeping a diagram in sight.

const links = document.getElementById("links");
if (links) {
  const REACH = 36; // Pixels from a number within which a tap means it.
  const boxes = [...document.querySelectorAll("[name=release]")];
  const numberOf = (box) => [...links.querySelectorAll("figure:first-child text")]
    .find((text) => text.textContent === String(boxes.indexOf(box) + 1));

  const ring = () => {
    for (const old of links.querySelectorAll(".link-number")) old.remove();
    for (const box of boxes) {
      const number = numberOf(box);
      if (!number) continue;
      const { x, y, width, height } = number.getBBox();
      const circle = document.createElementNS(number.namespaceURI, "circle");
      circle.setAttribute("cx", x + width / 2);
      circle.setAttribute("cy", y + height / 2);
      circle.setAttribute("r", 6.5);
      circle.setAttribute("class", box.checked ? "link-number released" : "link-number");
      number.before(circle);
    }
  };

  links.addEventListener("click", ({ clientX, clientY }) => {
    const distance = (box) => {
      const place = numberOf(box)?.getBoundingClientRect();
      if (!place) return Infinity;
      return Math.hypot(place.x + place.width / 2 - clientX, place.y + place.height / 2 - clientY);
    };
    const nearest = boxes.reduce((best, box) => (distance(box) < distance(best) ? box : best));
    if (distance(nearest) < REACH) nearest.click();
  });
  const picker = links.closest("details");
  for (const event of ["toggle", "change"]) picker.addEventListener(event, ring);
  new MutationObserver(ring).observe(links, { childList: true });
  ring();
}

// A phone's keyboard slides the screen down the page, past where sticky things stick.
for (const event of ["scroll", "resize"]) {
  window.visualViewport?.addEventListener(event, ({ target }) => {
    const hidden = target.scale > 1.01 ? 0 : target.offsetTop;
    document.documentElement.style.setProperty("--hidden-above", `${hidden}px`);
  });
}
