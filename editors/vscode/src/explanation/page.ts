// Runs inside the panel. All that came from a source file goes in as text nodes, never as markup.

import type { Message, Row, Views } from "./protocol";

declare function acquireVsCodeApi(): { postMessage(message: Message): void };

interface Branch {
  row: Row;
  parts: Branch[];
}

/** A larger derivation starts folded from `OPEN_DEPTH` on, but for the way to a conflict. */
const SMALL_TREE = 24;
const OPEN_DEPTH = 3;

const editor = acquireVsCodeApi();

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function nest(rows: Row[]): Branch[] {
  const roots: Branch[] = [];
  const open: Branch[] = [];
  for (const row of rows) {
    while ((open.at(-1)?.row.depth ?? -1) >= row.depth) {
      open.pop();
    }
    const branch = { row, parts: [] };
    (open.at(-1)?.parts ?? roots).push(branch);
    open.push(branch);
  }
  return roots;
}

function sentence({ pieces, range }: Row): HTMLElement {
  const spans = pieces.map(({ kind, text }) => element("span", kind, text));
  if (!range) {
    return element("span", "sentence", ...spans);
  }
  const place = element("span", "sentence place", ...spans);
  const on = (events: string[], message: Message): void => {
    for (const event of events) {
      place.addEventListener(event, () => {
        editor.postMessage(message);
      });
    }
  };
  on(["mouseenter", "focus"], { kind: "point", range });
  on(["mouseleave", "blur"], { kind: "point", range: null });
  on(["click"], { kind: "open", range });
  place.tabIndex = 0;
  place.role = "link";
  place.addEventListener("keydown", (event) => {
    if (event.key === "Enter") {
      place.click();
    }
  });
  return place;
}

function line(row: Row): HTMLElement {
  const made = element("div", "line", sentence(row), ...(row.rule ? [element("span", "rule", row.rule)] : []));
  made.style.marginLeft = `${String(row.depth * 1.2)}em`;
  return made;
}

function stages(rows: Row[]): HTMLElement[] {
  const made: HTMLElement[] = [];
  for (const row of rows) {
    if (row.depth === 0) {
      made.push(element("details", "stage", element("summary", "", sentence(row))));
      made.at(-1)?.toggleAttribute("open");
    } else {
      made.at(-1)?.append(line(row));
    }
  }
  return made;
}

/** The server marks a judgement that does not hold with a cross, among its words. */
function isConflict({ pieces }: Row): boolean {
  return pieces.some(({ kind, text }) => kind === "words" && text.includes("✗"));
}

function hasConflict({ row, parts }: Branch): boolean {
  return isConflict(row) || parts.some(hasConflict);
}

/** Premises side by side, above a bar with the rule's name, above the conclusion. */
function derivation({ row, parts }: Branch, openDepth: number): HTMLElement {
  const premises = element("div", "premises", ...parts.map((it) => derivation(it, openDepth)));
  const conclusion = element("div", isConflict(row) ? "conclusion conflict" : "conclusion", sentence(row));
  const made = element("div", "derivation", premises, element("div", "dots", "⋮"));
  if (row.rule) {
    const name = element(parts.length > 0 ? "button" : "span", "rule", row.rule);
    made.append(element("div", "bar", name));
    const fold = (isFolded: boolean): void => {
      made.classList.toggle("folded", isFolded);
      name.ariaExpanded = String(!isFolded);
      name.title = isFolded ? "Show the premises" : "Hide the premises";
    };
    if (parts.length > 0) {
      fold(row.depth >= openDepth && !parts.some(hasConflict));
      name.addEventListener("click", () => {
        fold(!made.classList.contains("folded"));
      });
    }
  }
  made.append(conclusion);
  return made;
}

function section(id: string, title: string, isOpen: boolean, content: HTMLElement[]): HTMLElement {
  const made = element("details", "view", element("summary", "", title), element("div", "content", ...content));
  made.id = id;
  made.toggleAttribute("open", isOpen);
  return made;
}

const { reasons, steps, tree } = JSON.parse(document.getElementById("views")?.textContent ?? "") as Views;
const openDepth = tree.length > SMALL_TREE ? OPEN_DEPTH : Infinity;
const derivations = nest(tree).map((it) => derivation(it, openDepth));
const treeSection = section("tree", "Derivation", false, derivations);
treeSection.addEventListener("toggle", () => {
  const conflict = treeSection.querySelector(".conflict");
  if (treeSection.hasAttribute("open")) {
    conflict?.scrollIntoView({ block: "nearest", inline: "center" });
  }
});
document.body.append(
  element("p", "outdated", "The file has changed since. Explain again to follow the places."),
  section("reasons", "Why", true, reasons.map(line)),
  treeSection,
  section("steps", "Steps", false, stages(steps)),
);
window.addEventListener("message", (event) => {
  if (event.data === "outdated") {
    document.body.dataset.outdated = "";
  }
});
