// The paper's approximation: convolve the parts' factors, then weigh by the load.
function view(data, [targetPlace, installedPlace, ...stock]) {
  const { installed, loadProduct, factors } = data.systems[installedPlace];
  const { target, rivals } = data.targets[targetPlace];
  let total = loadProduct.map((_, n) => (n === 0 ? 1 : 0));
  let cost = installed * data.componentPrice;
  stock.forEach((level, part) => {
    const factor = factors[part][level];
    total = total.map((_, n, old) =>
      old.slice(0, n + 1).reduce((sum, value, j) => sum + value * factor[n - j], 0),
    );
    cost += level * data.prices[part];
  });
  const weights = total.map((value, n) => value * loadProduct[n]);
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const availability = sum(weights.slice(0, installed - data.required + 1)) / sum(weights);

  const [greedy, optimal] = rivals.costs;
  const standing =
    availability < target ? 0 : cost <= optimal ? 4 : cost < greedy ? 3 : cost === greedy ? 2 : 1;
  const facts = [
    ["Availability", `${(100 * availability).toFixed(3)}%`],
    ["Cost", `USD\u00a0${Math.round(cost).toLocaleString("en-US")}`],
    ["Verdict", data.verdicts[standing]],
  ];
  const items = facts.map(([name, value]) => `<span>${name}: <b>${value}</b></span>`);
  return `<p class="koon-readout">${items.join(" · ")}</p>${rivals.html}`;
}
