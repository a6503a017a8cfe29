// The page for the reader's own data. Python finds every number, and this only shows them.
addEventListener("DOMContentLoaded", () => {
  const { element, Status, Python } = tailkitLive;
  const form = document.querySelector("form.tk-data");
  const output = document.querySelector(".tk-answer");
  const status = new Status(form.querySelector(".tk-status"));
  const stop = form.querySelector(".tk-stop");
  const python = new Python("estimate");
  const colours = JSON.parse(form.dataset.colours);
  const field = (name) => form.elements[name].value;
  // A box that holds a million lines would freeze the page, so a long paste is kept aside.
  const LONG = 200_000;
  let longPaste = null;
  let drawings = [];

  function showSource() {
    for (const part of form.querySelectorAll("[data-for]")) {
      part.hidden = part.dataset.for !== field("source");
    }
  }

  function request() {
    const flags = [];
    for (const input of form.querySelectorAll("[data-flag]")) {
      if (input.value.trim()) flags.push(`--${input.dataset.flag}=${input.value.trim()}`);
    }
    const names = ["source", "name", "law", "gamma", "n", "seed"];
    const fields = Object.fromEntries(names.map((name) => [name, field(name)]));
    return { ...fields, flags, text: longPaste ?? field("text") };
  }

  function table(head, rows) {
    const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
    const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
    const whole = element("table", { className: "table" }, element("thead", {}, row("th", head)), body);
    return element("div", { className: "pst-scrollable-table-container", tabIndex: 0 }, whole);
  }

  // A figure that is drawn again when the width changes. Like the book's others, it is on white.
  function figure(caption, spec, after = () => {}) {
    const box = element("div", { className: "tk-chart", role: "img", ariaLabel: caption });
    let view = null;
    drawings.push(async () => {
      const text = { labelFontSize: 12, titleFontSize: 12, titleFontWeight: "normal" };
      const config = {
        view: { stroke: null },
        axis: { ...text, gridOpacity: 0.5, labelOverlap: true, labelSeparation: 8 },
        legend: { ...text, orient: "bottom", title: null, symbolSize: 600, columns: output.clientWidth < 500 ? 3 : 5 },
      };
      const size = { width: output.clientWidth, height: 260, autosize: { type: "fit-x", contains: "padding" } };
      view?.finalize();
      ({ view } = await vegaEmbed(box, { ...spec, ...size, config }, { renderer: "svg", actions: false }));
      after(view);
    });
    return element("figure", {}, box, element("figcaption", {}, element("p", {}, caption)));
  }

  function tailFigure({ points, curve, log, left }) {
    const scale = { ...(log ? { type: "log" } : { zero: false }), nice: false, reverse: left };
    const x = { field: "value", type: "quantitative", scale, title: "value" };
    const axis = { format: "~e", tickCount: 5 };
    const y = { field: "share", type: "quantitative", scale: { type: "log", nice: false }, axis, title: "share of values beyond it" };
    const fitted = { values: curve };
    const band = { x: { ...x, field: "low" }, x2: { field: "high" }, y };
    const exact = points.filter((point) => !point.censored);
    const censored = points.filter((point) => point.censored);
    const arrow = { type: "point", shape: "triangle-right", color: "#d55e00", size: 30, strokeWidth: 1 };
    let caption = "The fitted tail with its 95% band, and the most extreme values as points.";
    if (censored.length) caption += " Triangles are censored values, whose real sizes lie further out.";
    return figure(caption, {
      layer: [
        { data: fitted, mark: { type: "area", orient: "horizontal", color: colours.Hill, opacity: 0.25 }, encoding: band },
        { data: { values: censored }, mark: arrow, encoding: { x, y } },
        { data: { values: exact }, mark: { type: "circle", color: "black", size: 18 }, encoding: { x, y } },
        { data: fitted, mark: { type: "line", color: colours.Hill }, encoding: { x, y, order: { field: "share" } } },
      ],
    });
  }

  function pathsFigure({ k, start, rows, notes, limits }) {
    const remarks = notes.map((note) => element("p", { className: "tk-note" }, note));
    if (!k.length) return remarks;
    const slider = element("input", { type: "range", min: 0, max: k.length - 1, value: k.indexOf(start) });
    const chosen = element("output");
    const values = element("div");
    let current = null;
    slider.oninput = () => {
      const now = k[slider.value];
      chosen.value = slider.ariaValueText = `k = ${now.toLocaleString("en")}`;
      const here = rows.filter((row) => row.k === now);
      const cells = here.map((row) => [row.estimator, row.text, row.interval]);
      values.replaceChildren(table(["estimator", "γ", "95% interval"], cells));
      current?.signal("chosen", now).runAsync();
    };
    const names = { domain: Object.keys(colours) };
    const dashes = [[1, 0], [7, 3], [2, 2], [8, 3, 2, 3], [12, 4]];
    const x = { field: "k", type: "quantitative", scale: { type: "log", nice: false }, title: "number of excesses k" };
    const encoding = {
      x,
      y: { field: "gamma", type: "quantitative", scale: { domain: limits }, title: "estimate of γ" },
      color: { field: "estimator", scale: { ...names, range: Object.values(colours) } },
      strokeDash: { field: "estimator", scale: { ...names, range: dashes } },
    };
    const spec = {
      params: [{ name: "chosen", value: start }],
      layer: [
        { data: { values: rows }, mark: { type: "line", clip: true }, encoding },
        { data: { values: [{}] }, transform: [{ calculate: "chosen", as: "k" }], mark: { type: "rule", color: "black" }, encoding: { x } },
      ],
    };
    const caption = "The five papers' estimates of γ against k. The vertical line marks the chosen k.";
    const drawn = figure(caption, spec, (view) => {
      current = view;
      slider.oninput();
    });
    return [drawn, element("label", { className: "tk-k" }, "Choose k ", slider, chosen), values, ...remarks];
  }

  const draw = () => Promise.all(drawings.map((drawing) => drawing()));

  async function show(answer) {
    const head = ["", "estimate", "95% interval", ""];
    const paragraph = (text, className = "") => (text ? [element("p", { className }, text)] : []);
    drawings = [];
    output.replaceChildren(
      ...paragraph(answer.verdict, "tk-verdict"),
      table(head, answer.figures),
      ...paragraph(answer.power_verdict),
      ...(answer.power_figures.length ? [table(head, answer.power_figures)] : []),
      ...answer.warnings.flatMap(([code, text]) => paragraph(`Warning (${code}): ${text}`, "tk-card tk-warning")),
      ...paragraph(answer.method, "tk-note"),
      ...paragraph(answer.record, "tk-note"),
      tailFigure(answer.tail),
      ...pathsFigure(answer.paths),
      element("details", {}, element("summary", {}, "The numbers as JSON"), element("pre", {}, answer.json)),
    );
    await draw();
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    if (!stop.hidden) return;
    stop.hidden = false;
    drawings = [];
    output.replaceChildren();
    try {
      const answer = await python.ask(request(), status, { working: "Estimating.", seconds: 300 });
      if (answer.error) throw new Error(answer.error);
      await show(answer);
      status.say("The answer is below.", "passed");
    } catch (error) {
      status.say(error.message, "refused");
    }
    if (document.activeElement === stop) form.querySelector("[type=submit]").focus();
    stop.hidden = true;
  };
  stop.onclick = () => python.stop();

  form.elements.text.onpaste = (event) => {
    const pasted = event.clipboardData.getData("text");
    if (pasted.length < LONG) return;
    event.preventDefault();
    longPaste = pasted;
    event.target.value = "(A long column was pasted. It is kept, but not shown. Type here to discard it.)";
  };
  form.elements.text.oninput = (event) => {
    if (longPaste !== null) event.target.value = "";
    longPaste = null;
  };
  form.onchange = ({ target }) => {
    showSource();
    if (target.name !== "name" && target.name !== "source") return;
    const usual = form.elements.name.selectedOptions[0].dataset.tail;
    form.querySelector("[data-flag=tail]").value = field("source") === "bundled" ? usual : "right";
  };
  showSource();

  let width = output.clientWidth;
  new ResizeObserver(() => {
    if (width !== output.clientWidth) requestAnimationFrame(draw);
    width = output.clientWidth;
  }).observe(output);
});
