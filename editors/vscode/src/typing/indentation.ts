// Where a line of OCaml belongs, by the word that starts it and the constructs that are open before it.

import { type Token, tokenize } from "./tokens";

/** A construct that has begun and not ended. */
interface Open {
  kind: "block" | "structure" | "item" | "let" | "if" | "match";
  keyword: string;
  /** The column of the words that go on with it. */
  column: number;
  /** Those of them that it has had. */
  seen: string[];
  /** The column of its cases. */
  cases?: number;
}

const ITEMS = ["class", "exception", "external", "include", "let", "method", "module", "open", "type", "val"];
const STRUCTURES = ["object", "sig", "struct"];
const OPENERS = ["(", "[", "[|", "{", "begin", "do"];
const CLOSERS = [")", "]", "|]", "}", "end", "done"];
/** The keywords after which a definition cannot be complete. */
const UNFINISHED = [
  ...ITEMS,
  ...["and", "as", "assert", "begin", "do", "downto", "else", "for", "fun", "function", "if", "in", "lazy", "match"],
  ...["mutable", "of", "private", "rec", "then", "to", "try", "when", "while", "with"],
];

/** The words that find their own indentation. */
export const WORDS = [...ITEMS, "and", "done", "else", "end", "in", "then", "with", "|"];

/** The column for `word` on the line after the text `before`, or undefined to leave it where it is. */
export function columnOf(word: string, before: string, tabSize: number): number | undefined {
  const tokens = tokenize(before, tabSize);
  return tokens && Nesting.of(tokens, tabSize).columnOf(word, tokens.at(-1));
}

/** The column for the line after `before`, if that ends in an `in`: its `let`'s. */
export function columnOfBody(before: string, tabSize: number): number | undefined {
  const tokens = tokenize(before, tabSize);
  return tokens?.pop()?.text === "in" ? Nesting.of(tokens, tabSize).columnOf("in", undefined) : undefined;
}

class Nesting {
  private readonly open: Open[] = [];

  private constructor(private readonly step: number) {}

  static of(tokens: Token[], step: number): Nesting {
    const nesting = new Nesting(step);
    tokens.forEach((token, index) => {
      nesting.read(token, tokens[index - 1]);
    });
    return nesting;
  }

  columnOf(word: string, previous: Token | undefined): number | undefined {
    if (!ITEMS.includes(word)) {
      const owner = this.open[this.ownerOf(word)];
      return word === "|" ? owner?.cases : owner?.column;
    }
    const around = this.open.slice(this.innermost(isStructure) + 1);
    if (!mayEndItem(previous) || around.some((it) => it.kind === "block" || it.kind === "let")) {
      return undefined;
    }
    const structure = this.open[this.innermost(isStructure)];
    return around.find((it) => it.kind === "item")?.column ?? (structure ? structure.column + this.step : 0);
  }

  private read(token: Token, previous: Token | undefined): void {
    const word = /^(let|and)[^\w']/.exec(token.text)?.[1] ?? token.text;
    const push = (kind: Open["kind"], column: number, cases?: number) =>
      this.open.push({ kind, keyword: word, column, seen: [], cases });
    this.noteFirstCase(token, previous);
    if (ITEMS.includes(word) && this.startsItem(token, previous)) {
      this.open.length = this.innermost(isStructure) + 1;
      push("item", token.column, word === "type" ? token.column + this.step : undefined);
    } else if (word === "let") {
      push("let", token.column);
    } else if (word === "if") {
      push("if", previous?.text === "else" && !token.startsLine ? (this.open.at(-1)?.column ?? token.indent) : token.column);
    } else if (word === "match" || word === "try" || word === "function") {
      const leads = token.startsLine || previous?.text === "(";
      const column = leads ? token.column : token.indent + (previous?.text === "begin" ? 0 : this.step);
      push("match", column, column);
    } else if (STRUCTURES.includes(word) || OPENERS.includes(word)) {
      push(OPENERS.includes(word) ? "block" : "structure", token.indent);
    } else if (word === ";") {
      this.open.length = this.innermost((it) => it.kind !== "if" || !it.seen.includes("then")) + 1;
    } else if (word === ";;") {
      this.open.length = this.innermost((it) => it.kind === "item" || isStructure(it)) + 1;
    } else {
      this.goOn(word, token);
    }
  }

  /** A word of an open construct ends those within that one. */
  private goOn(word: string, token: Token): void {
    const index = this.ownerOf(word);
    const owner = this.open[index];
    if (!owner) {
      return;
    }
    const isLast = CLOSERS.includes(word) || word === "in";
    this.open.length = isLast ? index : index + 1;
    if (word === "in" && owner.kind === "item") {
      this.open.push({ ...owner, keyword: "in" });
    }
    if (word === "|" && token.startsLine) {
      owner.cases = token.column;
    }
    if (!owner.seen.includes(word)) {
      owner.seen.push(word);
    }
  }

  /** The later cases line up with a first one that has no bar. */
  private noteFirstCase(token: Token, previous: Token | undefined): void {
    const owner = this.open.at(-1);
    const opener = owner?.keyword === "type" ? ["="] : ["with", "function"];
    if (owner?.cases !== undefined && token.startsLine && opener.includes(previous?.text ?? "")) {
      owner.cases = Math.max(token.column - "| ".length, 0);
    }
  }

  /** A word that is no further right than the item before it starts one even if that is unfinished. */
  private startsItem(token: Token, previous: Token | undefined): boolean {
    const item = this.open[this.innermost((it) => it.kind === "item" || isStructure(it))];
    const isFlush = token.startsLine && token.column <= (item?.column ?? 0);
    return (mayEndItem(previous) && this.open.at(-1)?.kind !== "block") || (isFlush && !["=", "in"].includes(previous?.text ?? ""));
  }

  /** The index of the construct that `word` goes on with, or -1. */
  private ownerOf(word: string): number {
    const owns = (it: Open): boolean => {
      switch (word) {
        case "then":
          return it.kind === "if" && !it.seen.includes("then");
        case "else":
          return it.kind === "if" && !it.seen.includes("else");
        case "in":
          return it.keyword === "let";
        case "and":
          return it.kind === "let" || it.kind === "item";
        case "with":
          return it.kind === "match" && it.keyword !== "function" && !it.seen.includes("with");
        case "|":
          return it.cases !== undefined;
        default:
          return false;
      }
    };
    if (CLOSERS.includes(word)) {
      const index = this.innermost(isBlock);
      return closerOf(this.open[index]?.keyword ?? "") === word.replace("|]", "]") ? index : -1;
    }
    if (!WORDS.includes(word)) {
      return -1;
    }
    const index = this.innermost((it) => owns(it) || isBlock(it));
    const found = this.open[index];
    return found && owns(found) ? index : -1;
  }

  private innermost(wanted: (it: Open) => boolean): number {
    return this.open.findLastIndex(wanted);
  }
}

function isStructure(open: Open): boolean {
  return open.kind === "structure";
}

function isBlock(open: Open): boolean {
  return open.kind === "block" || open.kind === "structure";
}

function closerOf(opener: string): string {
  return { "(": ")", "[": "]", "[|": "]", "{": "}", do: "done" }[opener] ?? "end";
}

function mayEndItem(token: Token | undefined): boolean {
  const text = token?.text ?? ";;";
  return text === ";;" || text === ".." || CLOSERS.includes(text) || (/^[\p{L}\d_][\p{L}\d_']*$/u.test(text) && !UNFINISHED.includes(text));
}
