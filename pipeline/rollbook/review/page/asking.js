// Asking the server, and what the browser keeps over a reload.

const TOKEN = new URLSearchParams(location.search).get("token");

async function ask(path, body, parameters = {}) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const given = Object.entries({ ...parameters, token: TOKEN }).filter(([, value]) => value !== null);
  const response = await fetch(`${path}?${new URLSearchParams(given)}`, options).catch(() => null);
  if (!response) throw new Error(said("The server has stopped. Run rollbook review again; your decisions are kept."));
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  if (answer.error) throw Object.assign(new Error(answer.error), answer);
  return answer;
}

/** Values of this project in one of the browser's stores. Where the browser forbids that, they last until a reload. */
function kept(store) {
  const fallback = new Map();
  const key = (name) => `${document.body.dataset.project} ${name}`;
  return {
    get(name) {
      try {
        return fallback.get(name) ?? JSON.parse(window[store].getItem(key(name)));
      } catch {
        return null;
      }
    },
    set(name, value) {
      try {
        if (value === null) window[store].removeItem(key(name));
        else window[store].setItem(key(name), JSON.stringify(value));
      } catch {
        fallback.set(name, value);
      }
    },
  };
}

const ofTab = kept("sessionStorage");
const ofBrowser = kept("localStorage");

/** Whether a key belongs to an input method. Safari ends the composition before the Enter that confirms it. */
const isComposing = (event) => event.isComposing || event.keyCode === 229;

function notify(content, isRefusal = false) {
  byId("notice").replaceChildren(content ?? "");
  byId("notice").hidden = !content;
  byId("notice").className = isRefusal ? "refusal" : "";
}

speak(ofBrowser.get("language") ?? language);
byId("language").addEventListener("change", () => ofBrowser.set("language", language));
