// Labels in the reader's language. labels.py says how a label is written.

const TRANSLATIONS = JSON.parse(byId("labels-data").textContent);

function preferredLanguage() {
  for (const tag of navigator.languages) {
    if (/^zh-(Hant|TW|HK|MO)/i.test(tag)) return "zh-TW";
    const known = ["en", ...Object.keys(TRANSLATIONS.languages)].find((name) => name.split("-")[0] === tag.split("-")[0]);
    if (known) return known;
  }
  return "en";
}

let language = preferredLanguage();

/** A label as a plain string. */
function said(text, ...values) {
  const translated = TRANSLATIONS.labels[text]?.[Object.keys(TRANSLATIONS.languages).indexOf(language)];
  const form = translated ?? text.split("|").at(String(values[0]) === "1" ? 0 : -1);
  return form.replace(/\{(\d)\}/g, (_, index) => values[index]);
}

function relabel(node) {
  const pieces = said(node.dataset.label, ...JSON.parse(node.dataset.values ?? "[]")).split("`");
  node.replaceChildren(...pieces.map((piece, index) => (index % 2 ? html("code", {}, piece) : piece)));
  return node;
}

/** A label as an element, which follows a change of language. */
const label = (text, ...values) => relabel(html("span", { "data-label": text, "data-values": JSON.stringify(values) }));
const badge = (word, tone = word) => html("span", { class: `badge ${tone}` }, label(word));

function speak(chosen) {
  document.documentElement.lang = byId("language").value = language = chosen;
  document.querySelectorAll("[data-label]").forEach(relabel);
  for (const node of document.querySelectorAll("[data-hint]")) node.placeholder = said(node.dataset.hint);
}

byId("language").append(
  ...Object.entries({ en: "English", ...TRANSLATIONS.languages }).map(([value, name]) => html("option", { value }, name)),
);
byId("language").addEventListener("change", (event) => {
  speak(event.target.value);
  event.target.blur();
});
speak(language);
