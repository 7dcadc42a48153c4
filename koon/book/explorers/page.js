// Wires the sliders of the enclosing explorer to view(), which the script before this defines.
const root = document.currentScript.parentElement;
const { texts, data } = JSON.parse(root.querySelector('[type="application/json"]').textContent);
const sliders = [...root.querySelectorAll("input")];

function redraw() {
  const places = sliders.map((slider) => Number(slider.value));
  sliders.forEach((slider, i) => {
    slider.nextElementSibling.textContent = texts[i][places[i]];
    slider.setAttribute("aria-valuetext", texts[i][places[i]]);
  });
  root.querySelector(".koon-view").innerHTML = view(data, places, texts);
}

root.addEventListener("input", redraw);
// The theme turns the page on an arrow key, which here must move the slider.
root.addEventListener("keydown", (event) => event.stopPropagation());
window.addEventListener("pageshow", redraw);
