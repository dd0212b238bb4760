// OCaml's tokens, as far as indentation needs them.

export interface Token {
  /** A literal's is `0`. */
  text: string;
  column: number;
  /** The column of the first token of its line. */
  indent: number;
  startsLine: boolean;
}

const STRING = String.raw`"(?:[^"\\]|\\[^])*(?<closed>")?`;
const QUOTED = String.raw`\{(?:%[%\w.]+\s*)?(?<tag>[a-z_]*)\|(?:[^]*?(?<ended>\|\k<tag>\})|[^]*)`;
const CHARACTER = String.raw`'(?:[^\\'\n]|\\(?:\w{3,4}|.))'`;
const LITERAL = `(?<literal>${STRING}|${QUOTED}|${CHARACTER})`;
const OPERATOR = String.raw`[!$%&*+./:<=>?@^|~#-]`;
const WORD = String.raw`(?:let|and)[$&*+/<=>@^|-]${OPERATOR}*|[\p{L}\d_][\p{L}\d_']*`;
const CODE = new RegExp(String.raw`\(\*|${LITERAL}|${WORD}|;;|\[\||\|\]|${OPERATOR}+|\S`, "gu");
const COMMENT = new RegExp(String.raw`\(\*|\*\)|${LITERAL}`, "gu");

/** Without comments. Undefined if the text ends within a comment or a string. */
export function tokenize(text: string, tabSize: number): Token[] | undefined {
  const tokens: Token[] = [];
  let [position, depth, lineStart, indent] = [0, 0, -1, 0];
  for (;;) {
    const pattern = depth > 0 ? COMMENT : CODE;
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (!match) {
      return depth > 0 ? undefined : tokens;
    }
    position = pattern.lastIndex;
    const { literal, closed, ended } = match.groups ?? {};
    if (literal && !literal.startsWith("'") && !closed && !ended) {
      return undefined;
    }
    if (match[0] === "(*" || depth > 0) {
      depth += Number(match[0] === "(*") - Number(match[0] === "*)");
      continue;
    }
    const start = text.lastIndexOf("\n", match.index) + 1;
    const startsLine = start !== lineStart;
    if (startsLine) {
      [lineStart, indent] = [start, width(/^[ \t]*/.exec(text.slice(start, match.index))?.[0] ?? "", tabSize)];
    }
    tokens.push({ text: literal ? "0" : match[0], column: indent + afterIndent(text, start, match.index), indent, startsLine });
  }
}

export function width(space: string, tabSize: number): number {
  return space.split("").reduce((column, it) => (it === "\t" ? column + tabSize - (column % tabSize) : column + 1), 0);
}

function afterIndent(text: string, lineStart: number, offset: number): number {
  let first = lineStart;
  while (text[first] === " " || text[first] === "\t") {
    first++;
  }
  return offset - first;
}
