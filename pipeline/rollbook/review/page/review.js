// The keys, and what the page asks of the server. Requests go one after another, so no quick key is lost.

const REASONS = {
  accept: "Checked against the catalog.",
  correct: "A misprint in the catalog.",
  withhold: "The printed value cannot be trusted.",
};

const state = { items: [], skipped: new Set(), item: null, evidence: null, draft: null, answer: null, reasons: {} };
let turn = Promise.resolve();

async function ask(path, body, parameters) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(address(path, parameters), options).catch(() => null);
  if (!response) throw new Error(said("The server has stopped. Run rollbook review again; your decisions are kept."));
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  if (answer.error) throw Object.assign(new Error(answer.error), answer);
  return answer;
}

function notify(content, isRefusal = false) {
  byId("notice").replaceChildren(content ?? "");
  byId("notice").hidden = !content;
  byId("notice").className = isRefusal ? "refusal" : "";
}

function inTurn(step) {
  document.body.setAttribute("aria-busy", "true");
  const own = (turn = turn.then(step).catch((error) => notify(error.message, true)));
  own.then(() => own === turn && document.body.removeAttribute("aria-busy"));
}

const open = () => state.items.filter((item) => !item.done);
const unseen = () => open().filter((item) => !state.skipped.has(item.id));
const groupOf = (item) => unseen().filter((other) => other.group === item.group);

function stage(content, keys) {
  byId("stage").replaceChildren(html("div", {}, content));
  byId("progress").replaceChildren(label("{0} of {1} left", open().length, state.items.length));
  const button = ([key, text, enabled = true]) =>
    html("button", { type: "button", disabled: !enabled, click: (event) => press(key, event.shiftKey) }, html("kbd", {}, key), " ", label(text));
  byId("keys").replaceChildren(...keys.map(button));
  state.keys = new Set(keys.filter(([, , enabled = true]) => enabled).map(([key]) => key));
  document.querySelector(".source mark")?.scrollIntoView({ block: "nearest", inline: "center" });
  scrollTo(0, 0);
}

async function show(wanted) {
  const item = unseen().find((one) => one.id === wanted) ?? unseen()[0];
  if (!item) return showChanges();
  const evidence = await ask("/item", null, { id: item.id });
  Object.assign(state, { item, evidence, draft: null });
  stage(itemView(item, evidence, groupOf(item)), [
    ["a", "Accept", item.can_be_decided && evidence.published !== null],
    ["c", "Correct", item.can_be_decided],
    ["w", "Withhold", item.can_be_decided],
    ["s", "Skip"],
    ["u", "Undo"],
    ["d", "See the changes"],
  ]);
}

async function showChanges() {
  state.item = null;
  stage(html("p", { class: "quiet" }, label("Building the draft…")), []);
  const back = [["b", "Back to the queue"], ["u", "Undo"]];
  try {
    state.draft = await ask("/draft", {});
  } catch (error) {
    stage(html("div", { class: "verdict error stops" }, error.message), [["d", "See the changes"], ...back]);
    return;
  }
  state.items = state.draft.items;
  const publish = state.draft.stops ? ["r", "Publish with these removals"] : ["p", "Publish"];
  stage(changesView(state.draft, open().length), [publish, ...(open().length ? back : back.slice(1))]);
}

async function publish(allowRemovals) {
  const { publication } = await ask("/publish", { allow_removals: allowRemovals });
  const done = html("div", { class: "verdict ok", id: "published" }, label("Published as number {0}. `rollbook rollback` takes it back.", publication));
  stage(done, open().length ? [["b", "Back to the queue"]] : []);
}

function begin(action, forGroup, value) {
  const items = forGroup ? groupOf(state.item) : [state.item];
  state.answer = { action, ids: [state.item.id, ...items.map((item) => item.id).filter((id) => id !== state.item.id)] };
  const title = { accept: "Accept", correct: "Correct", withhold: "Withhold" }[action];
  byId("answer-title").replaceChildren(label(title), items.length > 1 ? ` × ${items.length}` : "");
  byId("value-field").hidden = action !== "correct";
  byId("value").value = value ?? state.item.suggested ?? state.evidence.published ?? "";
  byId("reason").value = state.reasons[action] ?? said(REASONS[action]);
  byId("force").checked = false;
  byId("force-field").hidden = byId("keys").hidden = true;
  byId("answer").hidden = false;
  const field = byId(action === "correct" && value === undefined ? "value" : "reason");
  field.focus();
  field.select();
}

function end() {
  state.answer = null;
  document.activeElement.blur();
  byId("answer").hidden = true;
  byId("keys").hidden = false;
}

async function record() {
  if (!state.answer) return;
  const { action, ids } = state.answer;
  const value = action === "correct" ? byId("value").value : action;
  const reason = (state.reasons[action] = byId("reason").value);
  end();
  try {
    const { items, remarks } = await ask("/decide", { ids, value, reason, force: byId("force").checked });
    state.items = items;
    notify(remarks.join("\n"));
  } catch (error) {
    begin(action, ids.length > 1, value);
    byId("force-field").hidden = !error.refused;
    if (action === "correct") byId("value").select();
    throw error;
  }
  await show();
}

async function undo() {
  const { items, restored } = await ask("/undo", {});
  state.items = items;
  if (!restored) return notify(label("There is nothing to undo."));
  state.skipped.delete(restored);
  if (items.some((item) => item.id === restored)) return show(restored);
  return showChanges();
}

const ACTIONS = {
  a: (all) => begin("accept", all),
  c: (all) => begin("correct", all),
  w: (all) => begin("withhold", all),
  s: (all) => {
    for (const item of all ? groupOf(state.item) : [state.item]) state.skipped.add(item.id);
    return show();
  },
  u: undo,
  d: showChanges,
  b: () => {
    state.skipped.clear();
    return show();
  },
  p: () => publish(false),
  r: () => publish(true),
};

function press(key, forGroup) {
  inTurn(() => {
    if (key === "enter") return record();
    if (state.answer) return;
    const printing = state.item && state.evidence.sources[Number(key) - 1];
    if (printing?.text) return begin("correct", false, printing.text);
    if (!state.keys.has(key)) return;
    notify(null);
    return ACTIONS[key](forGroup);
  });
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || event.repeat) return;
  if (event.key === "Escape") return end();
  if (event.target.closest("input, select") || (event.key === "Enter" && event.target.closest("button"))) return;
  const key = event.key.toLowerCase();
  if (!(key in ACTIONS) && !/^([1-9]|enter)$/.test(key)) return;
  event.preventDefault();
  press(key, event.shiftKey);
});
byId("answer").addEventListener("submit", (event) => {
  event.preventDefault();
  press("enter");
});
byId("cancel").addEventListener("click", end);

inTurn(async () => {
  state.items = (await ask("/queue")).items;
  await show();
});
