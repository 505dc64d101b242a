// The views of the page and their keys. Requests go one after another, so no quick key is lost.

const REASONS = {
  accept: "Checked against the catalog.",
  correct: "A misprint in the catalog.",
  withhold: "The printed value cannot be trusted.",
  reject: "The table was misread.",
};
const TITLES = { accept: "Accept", correct: "Correct", withhold: "Withhold", reject: "Reject the table" };

const state = { items: [], skipped: new Set(), item: null, evidence: null, answer: null, keys: new Map(), builds: 0 };
let turn = Promise.resolve();

/** What another tab or a command has overtaken is shown as it is now. */
async function failed(error) {
  notify(error.message, true);
  if (!error.overtaken) return;
  end();
  state.builds++;
  await showQueue(state.item?.id).catch((later) => notify(later.message, true));
}

function inTurn(step) {
  document.body.setAttribute("aria-busy", "true");
  const own = (turn = turn.then(step).catch(failed));
  own.then(() => own === turn && document.body.removeAttribute("aria-busy"));
}

/** A key or a click counts only if no draft has been built since, for its author cannot have seen that. */
function act(step) {
  const builds = state.builds;
  inTurn(() => builds === state.builds && step());
}

const open = () => state.items.filter((item) => !item.done);
const unseen = () => open().filter((item) => !state.skipped.has(item.id));
const groupOf = (item) => unseen().filter((other) => other.group === item.group);
const count = (items) => new Set(items.map((item) => item.head)).size;

/** Each key is its letter, its label and what it does. One that does nothing here is false. */
function stage(content, keys) {
  const offered = keys.filter(Boolean);
  ofTab.set("typing", null);
  byId("stage").replaceChildren(html("div", {}, content));
  byId("progress").replaceChildren(label("{0} of {1} left", count(open()), count(state.items)));
  const button = ([key, text]) =>
    html("button", { type: "button", click: (event) => press(key, event.shiftKey) }, html("kbd", {}, key), " ", label(text));
  byId("keys").replaceChildren(...offered.map(button));
  state.keys = new Map(offered.map(([key, , action]) => [key, action]));
  for (const mark of document.querySelectorAll(".source mark")) centre(mark.closest(".scroll"), mark);
  scrollTo(0, 0);
}

async function backToQueue() {
  state.skipped.clear();
  if (!state.isBehind || (await build())) await showQueue();
}

const BACK = ["b", "Back to the queue", backToQueue];
const UNDO = ["u", "Undo", undo];
const LIST = ["l", "Decisions", showDecisions];
const CHANGES = ["d", "See the changes", showChanges];

async function showQueue(wanted) {
  state.items = (await ask("/queue")).items;
  return show(wanted);
}

async function show(wanted) {
  const item = unseen().find((one) => one.id === wanted) ?? unseen()[0];
  if (!item) return showChanges();
  const evidence = await ask("/item", null, { item: item.id, version: item.version });
  const decisions = item.check === "decision_lapsed" ? (await ask("/decisions")).decisions : [];
  const lapsed = decisions.find((entry) => entry.key === item.key && entry.status === "lapsed");
  Object.assign(state, { item, evidence });
  const skip = (all) => {
    for (const one of all ? groupOf(item) : [item]) state.skipped.add(one.id);
    return show();
  };
  const place = placeOf(evidence);
  const typeKey = place && ["t", "Type the table", () => showTyping(place)];
  const ofValue = item.is_about_a_value && !["acknowledge", "reject"].includes(lapsed?.action);
  stage(itemView(item, evidence, groupOf(item), lapsed), [
    evidence.at && typeKey,
    lapsed && ["n", "Renew", () => revise("/renew", lapsed).then(() => show())],
    lapsed && ["k", "Take back", () => revise("/drop", lapsed).then(() => show())],
    !lapsed && ["a", "Accept", (all) => begin("accept", all)],
    ofValue && ["c", "Correct", (all) => begin("correct", all)],
    ofValue && ["w", "Withhold", (all) => begin("withhold", all)],
    readTables().length > 0 && ["x", "Reject the table", () => begin("reject")],
    !evidence.at && typeKey,
    ["s", "Skip", skip],
    ["q", "Queue", showOverview],
    UNDO,
    LIST,
    CHANGES,
  ]);
}

/** Where the item is printed. Where a table was read there, typing it starts from all its rows. */
function placeOf({ at, sources }) {
  const source = sources.find((one) => one.typed) ?? sources.find((one) => one.published) ?? sources[0];
  if (source) return { document: source.document_id, page: source.page, line: source.line, everything: true, typed: source.typed };
  return at && { document: at[0], page: at[1], line: at[2] };
}

async function showTyping(place, sheet) {
  const saved = async (file) => {
    if (await build()) await show();
    notify(label("Saved as {0}.", file));
  };
  const { node, start } = await typingView(place, sheet, { saved, reopen: (other) => showTyping(place, other) });
  state.item = null;
  notify(null);
  stage(node, [BACK]);
  ofTab.set("typing", place);
  start();
}

function showOverview() {
  state.item = null;
  state.skipped.clear();
  stage([html("h2", {}, label("Queue")), queueView(open(), (item) => act(() => show(item.id)))], [BACK, LIST, CHANGES]);
}

async function showDecisions() {
  const { decisions } = await ask("/decisions");
  state.item = null;
  const button = (text, path, entry) =>
    html("button", { type: "button", click: () => act(() => revise(path, entry).then(showDecisions)) }, label(text));
  const buttons = (entry) => [entry.status === "lapsed" && button("Renew", "/renew", entry), button("Take back", "/drop", entry)];
  const list = decisions.length ? decisionsTable(decisions, buttons) : html("p", {}, label("Nothing has been decided yet."));
  stage([html("h2", {}, label("Decisions")), list], [BACK, UNDO, CHANGES]);
}

/** Null if it fails, and then the page says why. */
async function build() {
  state.item = null;
  stage(html("p", { class: "quiet" }, label("Building the draft…")), []);
  try {
    const draft = await ask("/draft", {});
    Object.assign(state, { items: draft.items, isBehind: false });
    return draft;
  } catch (error) {
    stage(html("div", { class: "verdict error stops" }, error.message), [CHANGES, BACK, UNDO, LIST]);
    return null;
  } finally {
    state.builds++;
  }
}

async function showChanges() {
  const draft = await build();
  if (!draft) return;
  const [key, text] = draft.stops ? ["r", "Publish with these removals"] : ["p", "Publish"];
  const others = [open().length > 0 && BACK, UNDO, LIST, CHANGES];
  stage(changesView(draft, count(open())), [draft.id && [key, text, () => publish(draft)], ...others]);
}

async function publish(draft) {
  const { publication, is_new } = await ask("/publish", { draft: draft.id, allow_removals: Boolean(draft.stops) });
  const text = is_new
    ? label("Published as number {0}. `rollbook rollback` takes it back.", publication)
    : label("This is published already, as number {0}.", publication);
  stage(html("div", { class: "verdict ok", id: "published" }, text), [open().length > 0 && BACK, LIST, CHANGES]);
}

const readTables = () => Object.entries(state.evidence.tables).sort(([, a], [, b]) => a.localeCompare(b));

function begin(action, forGroup, value) {
  const items = [state.item, ...(forGroup ? groupOf(state.item).filter((item) => item.id !== state.item.id) : [])];
  state.answer = { action, items: items.map((item) => [item.id, item.version]) };
  byId("answer-title").replaceChildren(label(TITLES[action]), items.length > 1 ? ` × ${items.length}` : "");
  byId("value-field").hidden = action !== "correct";
  byId("value").value = value ?? state.item.suggested ?? state.evidence.published ?? "";
  byId("table-field").hidden = action !== "reject";
  byId("table").replaceChildren(...readTables().map(([value, where]) => html("option", { value }, where)));
  byId("reason").value = said(REASONS[action]);
  byId("force").checked = false;
  byId("force-field").hidden = true;
  const chooses = action === "reject" && readTables().length > 1;
  edit(chooses ? "table" : action === "correct" && value === undefined ? "value" : "reason");
}

function edit(field) {
  byId("answer").hidden = false;
  byId(field).focus();
  byId(field).select?.();
}

function end() {
  state.answer = null;
  if (byId("answer").contains(document.activeElement)) document.activeElement.blur();
  byId("answer").hidden = true;
}

/** Keeps a change of decisions for this tab's undo. */
function done({ items, step, remarks = [] }) {
  ofTab.set("steps", [...(ofTab.get("steps") ?? []), { step, item: state.item?.id }]);
  state.items = items;
  notify(remarks.join("\n"));
}

async function record() {
  const answer = state.answer;
  if (!answer) return;
  const value = answer.action === "correct" ? byId("value").value : answer.action;
  const given = { value, reason: byId("reason").value, force: byId("force").checked, table: byId("table").value };
  end();
  try {
    done(await ask("/decide", { items: answer.items, ...given }));
  } catch (error) {
    state.answer = answer;
    byId("force-field").hidden = !error.refused;
    edit(answer.action === "correct" ? "value" : error.refused ? "force" : "reason");
    throw error;
  }
  // Without its table, the queue is another.
  if (answer.action !== "reject" || (await build())) await show();
}

async function revise(path, entry) {
  // What a decision in the draft has settled is in the queue only once the draft is built without it.
  state.isBehind ||= entry.status !== null && entry.status !== "lapsed";
  const named = { place: entry.place, version: entry.version };
  try {
    done(await ask(path, named));
  } catch (error) {
    if (!error.refused || !confirm(`${error.message}\n${said("Record it all the same")}?`)) throw error;
    done(await ask(path, { ...named, force: true }));
  }
}

async function undo() {
  const steps = ofTab.get("steps") ?? [];
  if (!steps.length) return notify(label("There is nothing to undo."));
  const { step, item } = steps.pop();
  const answer = await ask("/undo", { step }).catch((error) => {
    // Another try would reach an earlier answer, which was not meant. The list of decisions has those.
    if (error.overtaken) ofTab.set("steps", null);
    throw error;
  });
  ofTab.set("steps", steps);
  state.items = answer.items;
  state.skipped.delete(item);
  if (answer.needs_draft && !(await build())) return;
  return item ? show(item) : showDecisions();
}

function press(key, forGroup) {
  act(() => {
    if (key === "enter") return record();
    const printing = state.item && state.evidence.sources[Number(key) - 1];
    const action = printing?.text ? () => begin("correct", false, printing.text) : state.keys.get(key);
    if (!action) return;
    end();
    notify(null);
    return action(forGroup);
  });
}

/** A letter that would replace the whole of a value is no value, so it leaves the form and acts. */
function isTyping(field, key) {
  if (!field.matches("input:not([type=checkbox]), select, .typing *")) return false;
  const isReplacing = field.id === "value" && field.selectionEnd - field.selectionStart === field.value.length;
  return !(isReplacing && /^[dslu]$/.test(key));
}

addEventListener("keydown", (event) => {
  if (isComposing(event)) return void (event.key === "Enter" && !event.isComposing && event.preventDefault());
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || event.defaultPrevented) return;
  if (event.key === "Escape") return end();
  const key = event.key.toLowerCase();
  const isOwnEnter = key === "enter" && event.target.closest("#answer select");
  if (!isOwnEnter && (isTyping(event.target, key) || (key === "enter" && event.target.closest("button")))) return;
  if (!/^([a-z1-9]|enter)$/.test(key)) return;
  event.preventDefault();
  press(key, event.shiftKey);
});
byId("answer").addEventListener("submit", (event) => {
  event.preventDefault();
  press("enter");
});
byId("cancel").addEventListener("click", end);

inTurn(async () => {
  const place = ofTab.get("typing");
  if (!place) return showQueue();
  state.items = (await ask("/queue")).items;
  stage([], [BACK]);
  await showTyping(place);
});
